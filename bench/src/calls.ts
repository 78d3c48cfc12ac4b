// Races the contenders on each piece of work in this runtime. Usage: calls LIBRARY [FILTER]
import assert from "node:assert/strict";
import { bareBackend } from "./contenders/bare.ts";
import { ffiRs } from "./contenders/ffi-rs.ts";
import { floor } from "./contenders/floor.ts";
import { koffiMarshalling } from "./contenders/koffi.ts";
import { offsetof } from "./contenders/offsetof.ts";
import { crowd } from "./crowd.ts";
import { type Loop, loopOver, race } from "./timing.ts";
import { type Contender, type Work, works } from "./works.ts";

const [path = "", filter = ""] = process.argv.slice(2);
crowd(path);
const peers = new Map<string, Contender>([
  ["koffi", koffiMarshalling(path)],
  ["ffi-rs", ffiRs(path)],
]);
if (process.versions.bun) {
  const { usual, reusing } = (await import("./contenders/bun-ffi-structs.ts")).bunFfiStructs(path);
  peers.set("bun-ffi-structs", usual).set("bun-ffi-structs, reusing storage", reusing);
}
const contenders = new Map([["floor", floor(await bareBackend(path))], ["offsetof", offsetof(path)], ...peers]);

/** The loops of those that can do a piece of work, once each has given the floor's results. */
function loopsFor({ title, method, args }: Work): Map<string, Loop> {
  const loops = new Map<string, Loop>();
  let expected: unknown;
  for (const [name, contender] of contenders) {
    const run = contender[method] as ((...args: unknown[]) => unknown) | undefined;
    if (!run) continue;
    const calls = Array.from({ length: 8 }, (_, nth) => args(nth));
    const outcome = calls.map((given) => ({ result: run(...given), given }));
    expected ??= outcome;
    assert.deepEqual(outcome, expected, `${name} disagrees with the floor on "${title}"`);
    loops.set(name, loopOver(run, calls));
  }
  return loops;
}

const figure = (value: number): string => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const prepared = works.filter(({ title }) => title.includes(filter)).map((work) => ({ work, loops: loopsFor(work) }));

console.log(
  `| Work | offsetof, ns | Cost over the floor | ${[...peers.keys()].map((name) => `Times faster than ${name}`).join(" | ")} |`,
);
console.log(`|---|---|---|${"---|".repeat(peers.size)}`);
for (const { work, loops } of prepared) {
  const times = race(loops);
  const ours = times.get("offsetof") as number;
  const over = ours / (times.get("floor") as number);
  const goals: Record<string, number | undefined> = work.goal;
  const cells = [...peers.keys()].map((name) => {
    const ratio = (times.get(name) ?? Number.NaN) / ours;
    return Number.isNaN(ratio) ? "" : figure(ratio) + (ratio < (goals[name] ?? 0) ? ` (goal ${goals[name]})` : "");
  });
  console.log(
    `| ${work.title} | ${figure(ours)} | ${figure(over)}${over > work.goal.floor ? ` (goal ${work.goal.floor})` : ""} | ${cells.join(" | ")} |`,
  );
}
