// What all views of a report share: the counts, the verdict, and the table of case by lane.
import { briefly } from "./failure.ts";
import { type CaseResult, caseId, isFailure, type LaneReport, type Report, type Status, statuses } from "./model.ts";

const ownWords: Record<Status, string> = {
  passed: "passed",
  failed: "failed",
  crashed: "crashed",
  hung: "hung",
  unsupported: "cannot express",
  "not-run": "not run",
};
const foreignWords: Record<Status, string> = { ...ownWords, passed: "right", failed: "wrong" };

/** A status in words. Another FFI is right or wrong; it does not pass or fail. */
export function wordFor(status: Status, lane: LaneReport): string {
  return (lane.foreign === undefined ? ownWords : foreignWords)[status];
}

/** Such as "40 passed, 1 not run". */
export function tally(results: readonly CaseResult[], lane: LaneReport): string {
  const counts = statuses.map((status) => [results.filter((it) => it.status === status).length, status] as const);
  const words = counts.filter(([count]) => count > 0).map(([count, status]) => `${count} ${wordFor(status, lane)}`);
  return words.join(", ") || "no cases";
}

/** How a lane went, in a line. */
export function outcomeOf(lane: LaneReport): string {
  if (lane.notRun !== undefined) return `not run: ${lane.notRun}`;
  const { shards } = lane;
  const partial = shards && shards.present.length < shards.count;
  return tally(lane.results, lane) + (partial ? ` (only shard ${shards.present.join(", ")} of ${shards.count})` : "");
}

/** What a lane ran on, in a line. */
export function platformOf({ foreign, runtime, target, compiler, simulated }: LaneReport): string {
  return [foreign, runtime, target, compiler, simulated && `simulated: ${simulated}`].filter(Boolean).join(", ");
}

/** The exit status that a report stands for, and the same in words. Other FFIs' lanes do not count. */
export function verdictOf({ lanes }: Report): { readonly status: 0 | 1 | 2; readonly text: string } {
  const own = lanes.filter((lane) => lane.foreign === undefined);
  const results = own.flatMap((lane) => lane.results);
  const failed = results.filter(isFailure).length;
  const passed = results.filter(({ status }) => status === "passed").length;
  const absent = own.filter((lane) => lane.notRun !== undefined).length;
  if (failed + passed === 0) return { status: 2, text: "Nothing was run" };
  const left = results.length - failed - passed;
  const parts = [
    failed > 0 && `${failed} failed`,
    `${passed} passed`,
    left > 0 && `${left} not run`,
    absent > 0 && `${absent} ${absent === 1 ? "lane" : "lanes"} not run`,
  ];
  return { status: failed > 0 ? 1 : 0, text: parts.filter(Boolean).join(", ") };
}

/** A line of the table: one case, or the uneventful cases of a large suite. */
export interface Row {
  readonly suite: string;
  readonly name: string;
  readonly folded: boolean;
  /** For each lane, its results for this row: none where the lane did not have the case. */
  readonly cells: readonly (readonly CaseResult[])[];
}

/** Every case once, grouped by suite, in the order in which they first ran. */
export function rowsOf({ lanes }: Report): Row[] {
  const suites = new Map<string, Map<string, Row & { cells: CaseResult[][] }>>();
  for (const [column, lane] of lanes.entries()) {
    for (const result of lane.results) {
      const { suite, name } = result;
      const rows = suites.get(suite) ?? new Map();
      const row = rows.get(name) ?? { suite, name, folded: false, cells: lanes.map(() => []) };
      suites.set(suite, rows.set(name, row));
      row.cells[column].push(result);
    }
  }
  return [...suites.values()].flatMap((rows) => [...rows.values()]);
}

/** A suite of more cases than this is folded. */
export const largeSuite = 100;

/** Whether a row's case failed on a lane of our own. */
export function hasFailed({ cells }: Row, lanes: readonly LaneReport[]): boolean {
  return lanes.some((lane, column) => lane.foreign === undefined && cells[column]?.some(isFailure));
}

/** Whether a report is `verify`'s, whose lanes have a compiler and no runtime. */
export function isFromVerify({ lanes }: Report): boolean {
  return lanes.every(({ runtime, compiler }) => compiler && !runtime);
}

/** The rows, with each large suite's folded into one, but for those where one of our own lanes failed. */
export function foldedRowsOf(report: Report): Row[] {
  const rows = rowsOf(report);
  const failed = (row: Row): boolean => hasFailed(row, report.lanes);
  return [...new Set(rows.map(({ suite }) => suite))].flatMap((suite) => {
    const all = rows.filter((row) => row.suite === suite);
    const quiet = all.filter((row) => !failed(row));
    // The reader of `verify` wants only what differs.
    const most = isFromVerify(report) ? 20 : largeSuite;
    if (all.length <= most || quiet.length === 0) return all;
    const cells = report.lanes.map((_, column) => quiet.flatMap((row) => row.cells[column] ?? []));
    return [...all.filter(failed), { suite, name: `(${quiet.length} cases)`, folded: true, cells }];
  });
}

/** A cell of the table in words. */
export function cellText(row: Row, column: number, lane: LaneReport): string {
  const results = row.cells[column] ?? [];
  if (row.folded && results.length > 0) return tally(results, lane);
  return wordFor(results[0]?.status ?? "not-run", lane);
}

/** Each note, each reason for not running and each fault of another FFI's once, with the cases that it is about. */
export function remarksOf(lane: LaneReport): string[] {
  const cases = new Map<string, { first: string; more: number }>();
  for (const result of lane.results) {
    const brief = result.status === "not-run" || (lane.foreign !== undefined && result.status !== "passed");
    const why = brief ? [`${wordFor(result.status, lane)}: ${briefly(result)}`] : [];
    for (const text of [...why, ...(result.notes ?? [])]) {
      const known = cases.get(text);
      cases.set(text, known ? { ...known, more: known.more + 1 } : { first: caseId(result), more: 0 });
    }
  }
  return [...cases].map(([text, { first, more }]) => `${first}${more ? ` and ${more} more` : ""}: ${text}`);
}
