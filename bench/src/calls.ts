// Races the contenders on each piece of work in this runtime. Usage: calls LIBRARY [FILTER]
import assert from "node:assert/strict";
import { bareBackend } from "./contenders/bare.ts";
import { checkedFloor } from "./contenders/checked.ts";
import { ffiRs } from "./contenders/ffi-rs.ts";
import { floor } from "./contenders/floor.ts";
import { koffiMarshalling } from "./contenders/koffi.ts";
import { offsetof } from "./contenders/offsetof.ts";
import { crowd } from "./crowd.ts";
import { figure, printHead, printRow } from "./table.ts";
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
const bare = await bareBackend(path);
const contenders = new Map([
  ["floor", floor(bare)],
  ["checked", checkedFloor(bare)],
  ["offsetof", offsetof(path)],
  ...peers,
]);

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

const chosen = works.filter(({ title }) => new RegExp(filter).test(`Records: ${title}`));
const prepared = chosen.map((work) => ({ work, loops: loopsFor(work) }));

const titles = [
  "Records",
  "offsetof, ns",
  "Cost over the floor",
  "Checks by hand over the floor",
  ...[...peers.keys()].map((name) => `Times faster than ${name}`),
];
if (prepared.length > 0) printHead(titles);
for (const { work, loops } of prepared) {
  const times = race(loops);
  const ratio = (name: string, to: string): number => (times.get(name) ?? Number.NaN) / (times.get(to) ?? Number.NaN);
  const goals: Record<string, number | undefined> = work.goal;
  const cell = (value: number, isMissed = false, goal?: number): string =>
    Number.isNaN(value) ? "" : figure(value) + (isMissed ? ` (goal ${goal})` : "");
  const over = ratio("offsetof", "floor");
  printRow([
    work.title,
    figure(times.get("offsetof") as number),
    cell(over, over > work.goal.floor, work.goal.floor),
    cell(ratio("checked", "floor")),
    ...[...peers.keys()].map((name) =>
      cell(ratio(name, "offsetof"), ratio(name, "offsetof") < (goals[name] ?? 0), goals[name]),
    ),
  ]);
}
