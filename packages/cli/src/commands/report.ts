import { readFileSync } from "node:fs";
import { command } from "../command.ts";
import { reportFlags, reporting } from "../reporting.ts";

const causes: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder: name the JSON files in it",
};

function bytesOf(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(`cannot read the report ${file}: ${causes[code] ?? message}`);
  }
}

export const report = command({
  name: "report",
  summary: "Merge JSON reports, of several machines or shards, and write them in any format",
  operands: ["REPORT..."],
  flags: reportFlags,
  example: "offsetof report linux.json windows.json --html report.html",
  async run(files, flags) {
    const { mergeReports, missingShards } = await import("@offsetof/conformance/report/merge");
    const { parseReport } = await import("@offsetof/conformance/report/parse");
    const merged = mergeReports(files.map((file) => ({ file, report: parseReport(bytesOf(file), file) })));
    const status = await reporting(flags, files, async () => merged);
    const missing = missingShards(merged);
    if (status === 0 && missing.length > 0) throw new Error(`the run is not whole: ${missing.join("; ")}`);
    return status;
  },
});
