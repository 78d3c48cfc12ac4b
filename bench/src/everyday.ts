// Races offsetof and koffi on the calls that most bindings are made of. Usage: everyday LIBRARY CROWD_LIBRARY [FILTER]
import assert from "node:assert/strict";
import { crowd } from "./crowd.ts";
import { arrayRows, listRows, recordRows, unionRows } from "./everyday/data.ts";
import { addressRows, bufferRows, functionRows } from "./everyday/pointers.ts";
import { bindersFor, type Row, type Run } from "./everyday/row.ts";
import { textRow, textRows } from "./everyday/text.ts";
import { figure, printHead, printRow } from "./table.ts";
import { loopOver, race, raceAsync } from "./timing.ts";

const [path = "", crowdPath = "", filter = ""] = process.argv.slice(2);
crowd(crowdPath);
const binders = bindersFor(path);

const everydayRows = [
  textRow(binders, "result", { length: 36 }),
  textRow(binders, "owned result", { length: 36 }),
  textRow(binders, "argument", { length: 12 }),
  textRow(binders, "argument", { length: 100 }),
  textRow(binders, "argument", { length: 5000 }),
  textRow(binders, "argument", { length: 36, hasAccents: true }),
  textRow(binders, "argument", { length: 36, isUtf16: true }),
  textRow(binders, "buffer", { length: 36 }),
  ...[addressRows, bufferRows, functionRows, arrayRows, recordRows, unionRows, listRows].flatMap((rows) =>
    rows(binders),
  ),
];

/** Nanoseconds for offsetof, for koffi's fastest way, and for `Buffer`, once all give the same results. */
async function timesOf(row: Row): Promise<{ ours: number; koffi: number; buffer: number | undefined }> {
  const calls = Array.from({ length: 8 }, (_, nth) => row.args(nth));
  const resultsOf = (run: Run): Promise<unknown[]> => Promise.all(calls.map((args) => run(...(args as never[]))));
  const runs = new Map([["offsetof", row.offsetof], ...row.koffi.map((run, nth) => [`koffi ${nth}`, run] as const)]);
  for (const run of row.koffi) assert.deepEqual(await resultsOf(row.offsetof), await resultsOf(run), row.title);
  if (row.buffer) runs.set("buffer", row.buffer);
  const times = row.isAsync
    ? await raceAsync(runs, calls)
    : race(new Map([...runs].map(([name, run]) => [name, loopOver(run, calls)])));
  const koffi = Math.min(...row.koffi.map((_, nth) => times.get(`koffi ${nth}`) as number));
  return { ours: times.get("offsetof") as number, koffi, buffer: times.get("buffer") };
}

async function printTable(name: string, all: readonly Row[]): Promise<void> {
  const rows = all.filter(({ title }) => new RegExp(filter).test(`${name}: ${title}`));
  if (rows.length === 0) return;
  printHead([name, "offsetof, ns", "koffi, ns", "Times faster than koffi", "Cost over Buffer"]);
  let logarithms = 0;
  for (const row of rows) {
    const { ours, koffi, buffer } = await timesOf(row);
    logarithms += Math.log(koffi / ours);
    printRow([row.title, figure(ours), figure(koffi), figure(koffi / ours), buffer ? figure(ours / buffer) : ""]);
  }
  printRow(["Geometric mean", "", "", figure(Math.exp(logarithms / rows.length)), ""]);
  console.log();
}

await printTable("Everyday calls", everydayRows);
await printTable("All text", textRows(binders));
