// Races offsetof on whole jobs, over libraries that others wrote. Usage: jobs CROWD_LIBRARY [FILTER]
import assert from "node:assert/strict";
import { crowd } from "./crowd.ts";
import { ELEMENTS, expatJobs } from "./jobs/expat.ts";
import { ROWS, sqliteJobs } from "./jobs/sqlite.ts";
import { figure, printHead, printRow } from "./table.ts";
import { raceJobs } from "./timing.ts";

const [crowdPath = "", filter = ""] = process.argv.slice(2);
crowd(crowdPath);

const jobs = [
  [`SQLite: insert ${figure(ROWS)} rows and read them back`, sqliteJobs],
  [`expat: parse ${figure(ELEMENTS)} elements through callbacks`, expatJobs],
] as const;
const chosen = jobs.filter(([title]) => new RegExp(filter).test(`Whole jobs: ${title}`));

if (chosen.length > 0) printHead(["Whole jobs", "offsetof, ms", "Beside", "Its ms", "Times faster"]);
for (const [title, make] of chosen) {
  const runs = await make();
  const [expected, ...results] = [...runs.values()].map((run) => JSON.stringify(run()));
  for (const result of results) assert.ok(result === expected, `the results of "${title}" differ`);
  const [[, ours = 0] = [], ...others] = raceJobs(runs);
  for (const [name, time] of others) printRow([title, figure(ours), name, figure(time), figure(time / ours)]);
}
