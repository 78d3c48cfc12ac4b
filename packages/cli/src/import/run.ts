// One import, from the command line or from a configuration that the command line adds to.
import { dirname } from "node:path";
import { type Clang, type ImportOptions, importHeader, importWin32 } from "@offsetof/bindgen";
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import { targetOf } from "@offsetof/layout-core";
import type { HeaderFlags } from "../header-flags.ts";
import { progress } from "../terminal.ts";
import { listOf, mergedHeaderOptions, movedLibrary, targetsOf } from "./config.ts";
import { originOf } from "./origin.ts";
import { replaceFile } from "./output.ts";
import { shimAdvice } from "./shim-command.ts";
import { summaryOf } from "./summary.ts";

export interface ImportFlags extends HeaderFlags {
  readonly output?: string;
  readonly only?: string[];
  readonly from?: string[];
  readonly exclude?: string[];
  readonly shim?: string;
  readonly target?: string[];
  readonly library?: string[];
  readonly win32?: string[];
  readonly metadata?: string;
}

export type Job = ImportOptions & {
  readonly output: string | undefined;
  /** Empty for an import of headers. */
  readonly win32: readonly string[];
  readonly metadata: string | undefined;
};

/** A flag adds to a list of the configuration, and replaces any other value. */
export function jobOf(headers: readonly string[], flags: ImportFlags, config?: ImportConfig): Job {
  const [output, shim] = [flags.output ?? config?.output, flags.shim ?? config?.shim];
  const [targets, folder] = [targetsOf(flags.target, config), dirname(output ?? ".")];
  // A word such as `z` is a portable name, and anything with a dot or a slash is a file.
  const library = flags.library?.map((name) => (/[./\\]/.test(name) ? name : { name }));
  const rules = { header: headers, ...config, ...(library && { library }) };
  const win32 = listOf(config?.win32, flags.win32);
  const ofHeaders = listOf(config?.header, headers, config?.only, flags.only, config?.from, flags.from, shim);
  if (win32.length > 0 && ofHeaders.length > 0)
    throw new Error(
      `--win32 takes its names from the metadata, so ${ofHeaders[0]} has no place beside it: join names with commas`,
    );
  return {
    ...{ win32, metadata: flags.metadata ?? config?.metadata },
    ...mergedHeaderOptions(config, headers, flags),
    headerCount: listOf(config?.header, headers).length,
    only: listOf(config?.only, flags.only),
    from: listOf(config?.from, flags.from),
    exclude: listOf(config?.exclude, flags.exclude),
    ...{ output, shim, target: targets?.find((it) => it === targetOf()) ?? targets?.[0], targets },
    rules: { ...rules, ...movedLibrary(rules, ".", folder) },
    ...(rules.library !== undefined && { origin: originOf(folder) }),
    javascript: /\.m?js$/i.test(output ?? ""),
  };
}

/** Reads every job's headers before it writes anything, so that a failure leaves all files as they were. */
export function runJobs(clang: Clang | undefined, jobs: readonly Job[]): void {
  const done = jobs.map((job) => {
    // A line of its own, since a fetch may take minutes and must show in a log too.
    const imported =
      clang && job.win32.length === 0 ? importHeader(clang, job, progress) : importWin32(job, console.error);
    return { job, imported, advice: job.shim === undefined ? undefined : shimAdvice(job.shim, job) };
  });
  progress("");
  for (const { job, imported, advice } of done) {
    if (job.shim !== undefined) replaceFile(job.shim, imported.shim ?? "");
    if (job.output === undefined) process.stdout.write(imported.source);
    else replaceFile(job.output, imported.source);
    console.error(summaryOf(imported));
    if (advice) console.error(advice);
  }
}
