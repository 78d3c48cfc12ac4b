// What the commands that make a report share: the flags for its files, and the way that they end.
import type { Report } from "@offsetof/conformance/report/model";
import type { ReportFiles } from "@offsetof/conformance/report/save";
import type { ExitStatus } from "./command.ts";
import { progress, usesColor } from "./terminal.ts";

export const reportFlags = {
  all: { help: "Give every case a row of the table" },
  json: { value: "FILE", help: "Write the report as JSON" },
  junit: { value: "FILE", help: "Write it as JUnit XML" },
  markdown: { value: "FILE", help: "Write a summary in Markdown" },
  html: { value: "FILE", help: "Write it as one self-contained page" },
} as const;

/** Makes a report, prints it and writes its files. A file that cannot be written is refused before the work. */
export async function reporting(
  flags: ReportFiles & { readonly all?: boolean | undefined },
  work: () => Promise<Report>,
): Promise<ExitStatus> {
  const { checkReportFiles, saveReport } = await import("@offsetof/conformance/report/save");
  const { verdictOf } = await import("@offsetof/conformance/report/summary");
  const { toTerminal } = await import("@offsetof/conformance/report/terminal");
  checkReportFiles(flags);
  const report = await work();
  progress("");
  console.log(toTerminal(report, usesColor(), flags.all));
  saveReport(report, flags);
  return verdictOf(report).status;
}
