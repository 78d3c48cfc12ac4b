// A report for the terminal: the table of case by lane, each failure, and the totals.
import { oneLine, printable } from "./escape.ts";
import { failureText } from "./failure.ts";
import { type CaseResult, caseId, isFailure, type LaneReport, type Report } from "./model.ts";
import { isFromVerify, outcomeOf, platformOf, remarksOf, verdictOf, wordFor } from "./summary.ts";
import { type Paint, styles, terminalTable } from "./terminal-table.ts";
import { reportWidth, wrapped } from "./wrap.ts";

/** How text is shown. */
interface Look {
  readonly paint: Paint;
  readonly all: boolean;
  /** Breaks text into lines that fit. */
  fit(text: string): string;
}

/** One fault can fail thousands of generated signatures, so only so many of those are shown without `--all`. */
const mostGenerated = 25;
const isGenerated = ({ suite, name }: CaseResult): boolean => suite === "calls" && name.startsWith("seed-");
const indented = (text: string): string => printable(text).replace(/^/gm, "    ");

function failures(lane: LaneReport, { paint, all, fit }: Look): string[] {
  const failed = lane.foreign === undefined ? lane.results.filter(isFailure) : [];
  const hidden = new Set(all ? [] : failed.filter(isGenerated).slice(mostGenerated));
  const shown = failed
    .filter((result) => !hidden.has(result))
    .map((result) => {
      const title = oneLine(`${caseId(result)} ${wordFor(result.status, lane)} on ${lane.name}`);
      const declaration = result.declaration ? `\n${paint("dim", fit(indented(result.declaration)))}` : "";
      return `${paint("red", fit(title))}\n${fit(indented(failureText(result)))}${declaration}`;
    });
  const more = `and ${hidden.size} more generated signatures on ${lane.name}: --all shows them`;
  return hidden.size > 0 ? [...shown, fit(oneLine(more))] : shown;
}

function totals(lane: LaneReport, { paint, fit }: Look): string {
  const [name, platform] = [oneLine(lane.name), platformOf(lane)];
  const about = platform && ` (${oneLine(platform)})`;
  const plain = `${name}${about}: ${printable(outcomeOf(lane))}`;
  const painted = paint("bold", name) + (about && paint("dim", about)) + plain.slice(name.length + about.length);
  const remarks = remarksOf(lane).map((remark) => fit(indented(remark)));
  return [fit(plain) === plain ? painted : fit(plain), ...remarks].join("\n");
}

/** The text that a command prints. `all` gives every case a row. */
export function toTerminal(report: Report, color: boolean, all = false): string {
  const paint: Paint = (style, text) => (color ? `\x1b[${styles[style]}m${text}\x1b[0m` : text);
  // The lines of `verify` stay whole, since its cures are copied from them.
  const width = isFromVerify(report) ? Number.POSITIVE_INFINITY : reportWidth;
  const look: Look = { paint, all, fit: (text) => wrapped(text, width).join("\n") };
  const { status, text } = verdictOf(report);
  return [
    terminalTable(report, all, paint),
    ...report.lanes.flatMap((lane) => failures(lane, look)),
    report.lanes.map((lane) => totals(lane, look)).join("\n"),
    paint(status === 0 ? "green" : "red", text),
  ]
    .filter(Boolean)
    .join("\n\n");
}
