// What the commands that make a report share: the flags for its files, and the way that they end.
import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { formats } from "@offsetof/conformance/report/formats";
import type { Report } from "@offsetof/conformance/report/model";
import type { ExitStatus } from "./command.ts";
import { atOutput, checkOutputs, forceFlag } from "./outputs.ts";
import { progress, usesColor } from "./terminal.ts";

export const reportFlags = {
  all: { help: "Give every case a row of the table" },
  json: { value: "FILE", help: "Write the report as JSON" },
  junit: { value: "FILE", help: "Write it as JUnit XML" },
  markdown: { value: "FILE", help: "Write a summary in Markdown" },
  html: { value: "FILE", help: "Write it as one self-contained page" },
  ...forceFlag,
} as const;

type FormatName = keyof typeof formats;
type ReportFlags = { readonly [Name in FormatName]?: string } & { readonly all?: boolean; readonly force?: boolean };

function makeWritable(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
}

/** Makes a report from `inputs`, prints it and writes its files. A file that may not be written is refused first. */
export async function reporting(
  flags: ReportFlags,
  inputs: readonly string[],
  work: () => Promise<Report>,
): Promise<ExitStatus> {
  const { formats } = await import("@offsetof/conformance/report/formats");
  const { verdictOf } = await import("@offsetof/conformance/report/summary");
  const { toTerminal } = await import("@offsetof/conformance/report/terminal");
  const outputs = Object.entries(formats).flatMap(([name, format]) => {
    const file = flags[name as FormatName];
    return file === undefined ? [] : [{ ...format, file, label: `--${name}` }];
  });
  checkOutputs(outputs, inputs, flags.force);
  for (const output of outputs) atOutput(output, makeWritable);
  const report = await work();
  progress("");
  // The work may have imported more of the user's files.
  checkOutputs(outputs, inputs, flags.force);
  console.log(toTerminal(report, usesColor(), flags.all));
  for (const output of outputs) atOutput(output, (path) => writeFileSync(path, output.write(report)));
  return verdictOf(report).status;
}
