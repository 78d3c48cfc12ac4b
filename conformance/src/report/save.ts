// Writing a report's files.
import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { toHtml } from "./html/page.ts";
import { toJUnit } from "./junit.ts";
import { toMarkdown } from "./markdown.ts";
import type { Report } from "./model.ts";

const writers = {
  json: (report: Report): string => `${JSON.stringify(report, null, 2)}\n`,
  junit: toJUnit,
  markdown: toMarkdown,
  html: toHtml,
};

/** Where each format goes, if it is wanted. */
export type ReportFiles = { readonly [Format in keyof typeof writers]?: string | undefined };

function eachFile(files: ReportFiles, act: (file: string, format: keyof typeof writers) => void): void {
  for (const format of Object.keys(writers) as (keyof typeof writers)[]) {
    const file = files[format];
    try {
      if (file !== undefined) act(resolve(file), format);
    } catch (error) {
      throw new Error(`--${format}: cannot write ${JSON.stringify(file)}: ${(error as Error).message}`);
    }
  }
}

/** Makes the files' folders, and throws if one could not be written. Call it before a long run. */
export function checkReportFiles(files: ReportFiles): void {
  const taken = new Map<string, string>();
  eachFile(files, (file, format) => {
    if (taken.has(file)) throw new Error(`--${taken.get(file)} goes there too`);
    taken.set(file, format);
    mkdirSync(dirname(file), { recursive: true });
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK);
  });
}

/** Writes the report in each format that has a file. */
export function saveReport(report: Report, files: ReportFiles): void {
  checkReportFiles(files);
  eachFile(files, (file, format) => writeFileSync(file, writers[format](report)));
}
