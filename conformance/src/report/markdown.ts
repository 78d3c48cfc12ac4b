// A report as a Markdown summary, for a pull request or the page of a CI job.
import { markdownBlock, markdownText } from "./escape.ts";
import { failureText } from "./failure.ts";
import { caseId, isFailure, type LaneReport, type Report } from "./model.ts";
import { cellText, foldedRowsOf, outcomeOf, platformOf, remarksOf, verdictOf, wordFor } from "./summary.ts";

const mostFailures = 25;

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(markdownText).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

function failures(lane: LaneReport): string[] {
  const failed = lane.foreign === undefined ? lane.results.filter(isFailure) : [];
  const shown = failed
    .slice(0, mostFailures)
    .flatMap((result) => [
      `### ${markdownText(`${caseId(result)} ${wordFor(result.status, lane)} on ${lane.name}`)}`,
      markdownBlock(failureText(result)),
      ...(result.declaration ? [markdownBlock(result.declaration, "c")] : []),
    ]);
  const more = failed.length - mostFailures;
  return more > 0 ? [...shown, markdownText(`And ${more} more on ${lane.name}.`)] : shown;
}

const section = (title: string, blocks: readonly string[]): string[] =>
  blocks.some(Boolean) ? [`## ${title}`, ...blocks] : [];

/** The text of a Markdown file. */
export function toMarkdown(report: Report): string {
  const { lanes } = report;
  const totals = lanes.map((lane) => [lane.name, platformOf(lane), outcomeOf(lane)]);
  const remarks = lanes.flatMap((lane) => remarksOf(lane).map((text) => `- ${markdownText(`${lane.name}, ${text}`)}`));
  const rows = foldedRowsOf(report).map((row) => [caseId(row), ...lanes.map((lane, at) => cellText(row, at, lane))]);
  const blocks = [
    `# ${markdownText(report.title)}`,
    `**${verdictOf(report).text}**`,
    table(["Lane", "Platform", "Result"], totals),
    ...section("Failures", lanes.flatMap(failures)),
    ...section("Notes", [remarks.join("\n")]),
    ...section("Cases", rows.length > 0 ? [table(["Case", ...lanes.map(({ name }) => name)], rows)] : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}
