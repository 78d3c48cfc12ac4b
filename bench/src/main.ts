// Races the contenders in this runtime, and prints a line of JSON for each row. Usage: main LIBRARY [PATTERN]
import assert from "node:assert/strict";
import { crowd } from "./crowd.ts";
import { expatJobs } from "./jobs/expat.ts";
import { sqliteJobs } from "./jobs/sqlite.ts";
import { bindersFor, type Row, type Run } from "./row.ts";
import { arrayRows, listRows, manyRecordRows, recordRows, unionRows } from "./rows/data.ts";
import { numberRows, pointerRows, smallRecordRows, stringRows } from "./rows/kinds.ts";
import { addressRows, bufferRows, functionRows } from "./rows/pointers.ts";
import { frameRow, importedRows, methodRow } from "./rows/programs.ts";
import { textRow } from "./rows/text.ts";
import { loopOver, race } from "./timing.ts";

const [path = "", pattern = ""] = process.argv.slice(2);
crowd(path);
const binders = await bindersFor(path);

const kinds = [numberRows, pointerRows, stringRows, smallRecordRows].flatMap((rows) => rows(binders));
const imported = await import(path.replace(/so$/, "mjs"));
const tables: Record<string, Row[]> = {
  kinds,
  programs: [...importedRows(kinds, imported), methodRow(binders), frameRow(binders)],
  everyday: [
    textRow(binders, "owned result", { length: 36 }),
    textRow(binders, "result", { length: 5000 }),
    textRow(binders, "argument", { length: 5000 }),
    textRow(binders, "argument", { length: 36, hasAccents: true }),
    textRow(binders, "argument", { length: 36, isUtf16: true }),
    textRow(binders, "argument", { length: 5000, isUtf16: true }),
    textRow(binders, "buffer", { length: 36 }),
    ...[addressRows, bufferRows, functionRows, arrayRows, recordRows, manyRecordRows, unionRows, listRows].flatMap(
      (rows) => rows(binders),
    ),
  ],
};

const isChosen = (table: string, title: string): boolean => new RegExp(pattern).test(`${table}: ${title}`);

/** Prints the nanoseconds of each contender's fastest way. The first is offsetof. */
function report(table: string, title: string, names: readonly string[], times: readonly number[]): void {
  const best: Record<string, number> = {};
  for (const [index, name] of names.entries()) best[name] = Math.min(best[name] ?? Infinity, times[index] as number);
  console.log(JSON.stringify({ table, title, times: best }));
}

async function raceRow(table: string, row: Row): Promise<void> {
  const eight = (args: Row["args"]): unknown[][] => Array.from({ length: 8 }, (_, nth) => args(nth));
  const [calls, ownCalls] = [eight(row.args), eight(row.ownArgs ?? row.args)];
  const ways = [
    { name: "offsetof", run: row.offsetof, calls },
    ...row.koffi.map((run) => ({ name: "koffi", run, calls })),
    ...(row.own ?? []).flatMap((run) => (run ? { name: binders.own?.name as string, run, calls: ownCalls } : [])),
  ];
  const resultsOf = (run: Run, lists: unknown[][]) => Promise.all(lists.map((args) => run(...(args as never[]))));
  const expected = await resultsOf(row.offsetof, calls);
  for (const way of ways) assert.deepEqual(await resultsOf(way.run, way.calls), expected, `${way.name}: ${row.title}`);
  const times = await race(ways.map((way) => loopOver(way.run, way.calls, row.isAsync)));
  report(
    table,
    row.title,
    ways.map(({ name }) => name),
    times,
  );
}

for (const [table, rows] of Object.entries(tables))
  for (const row of rows) if (isChosen(table, row.title)) await raceRow(table, row);

for (const [title, make] of [
  ["SQLite: insert 20,000 rows, and read them back", sqliteJobs],
  ["expat: parse 20,000 elements through callbacks", expatJobs],
] as const) {
  if (!isChosen("jobs", title)) continue;
  const jobs = await make();
  const results = new Set([...jobs.values()].map((job) => JSON.stringify(job())));
  assert.equal(results.size, 1, `the results of "${title}" differ`);
  // A round is three runs, so that it pays for its own garbage.
  const times = await race(
    [...jobs.values()].map((job) => () => [job(), job(), job()].length),
    12,
  );
  report(
    "jobs",
    title,
    [...jobs.keys()],
    times.map((time) => time / 3),
  );
}
