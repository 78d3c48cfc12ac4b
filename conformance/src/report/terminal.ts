// A report for the terminal: the table of case by lane, each failure, and the totals.
import { oneLine, printable } from "./escape.ts";
import { failureText } from "./failure.ts";
import { caseId, isFailure, type LaneReport, type Report } from "./model.ts";
import { cellText, foldedRowsOf, outcomeOf, platformOf, remarksOf, verdictOf, wordFor } from "./summary.ts";

const styles = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
type Style = keyof typeof styles;
type Paint = (style: Style, text: string) => string;

// One fault of a runtime can fail thousands of generated cases. A lane without one, from `verify`, lists them all.
const mostFailures = 25;
const indented = (text: string): string => printable(text).replace(/^/gm, "    ");

function table(report: Report, paint: Paint): string {
  const { lanes } = report;
  const header = ["case", ...lanes.map(({ name }) => name)].map((text): [Style, string] => ["bold", oneLine(text)]);
  const body = foldedRowsOf(report).map((row): [Style | undefined, string][] => [
    [undefined, oneLine(caseId(row))],
    ...lanes.map((lane, column): [Style, string] => {
      const results = row.cells[column] ?? [];
      const calm = results.some(({ status }) => status === "passed") ? "green" : "dim";
      const alarmed = lane.foreign === undefined ? "red" : "yellow";
      return [results.some(isFailure) ? alarmed : calm, cellText(row, column, lane)];
    }),
  ]);
  if (body.length === 0) return "";
  const rows = [header, ...body];
  const widths = header.map((_, at) => rows.reduce((most, row) => Math.max(most, row[at]?.[1].length ?? 0), 0));
  const line = (cells: [Style | undefined, string][]): string =>
    cells
      .map(([style, text], at) => (style ? paint(style, text) : text) + " ".repeat((widths[at] ?? 0) - text.length))
      .join("  ")
      .trimEnd();
  return rows.map(line).join("\n");
}

function failures(lane: LaneReport, paint: Paint): string[] {
  const failed = lane.foreign === undefined ? lane.results.filter(isFailure) : [];
  const shown = failed.slice(0, lane.runtime === undefined ? undefined : mostFailures).map((result) => {
    const title = oneLine(`${caseId(result)} ${wordFor(result.status, lane)} on ${lane.name}`);
    const declaration = result.declaration ? `\n${paint("dim", indented(result.declaration))}` : "";
    return `${paint("red", title)}\n${indented(failureText(result))}${declaration}`;
  });
  const more = failed.length - shown.length;
  return more > 0 ? [...shown, oneLine(`and ${more} more on ${lane.name}: --html or --json gives them all`)] : shown;
}

function totals(lane: LaneReport, paint: Paint): string {
  const platform = platformOf(lane);
  const about = platform && paint("dim", ` (${oneLine(platform)})`);
  const line = `${paint("bold", oneLine(lane.name))}${about}: ${printable(outcomeOf(lane))}`;
  return [line, ...remarksOf(lane).map(indented)].join("\n");
}

/** The text that a command prints. */
export function toTerminal(report: Report, color: boolean): string {
  const paint: Paint = (style, text) => (color ? `\x1b[${styles[style]}m${text}\x1b[0m` : text);
  const { status, text } = verdictOf(report);
  return [
    table(report, paint),
    ...report.lanes.flatMap((lane) => failures(lane, paint)),
    report.lanes.map((lane) => totals(lane, paint)).join("\n"),
    paint(status === 0 ? "green" : "red", text),
  ]
    .filter(Boolean)
    .join("\n\n");
}
