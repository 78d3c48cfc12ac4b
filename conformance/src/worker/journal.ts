import { appendFileSync } from "node:fs";
import type { Entry, Job } from "../run/job.ts";

export const runtime = process.versions.bun ? "bun" : process.versions.deno ? "deno" : "node";

/** Tells the runner, at once: the process may not live to flush a buffer. */
export function record({ journal }: Job, entry: Entry): void {
  appendFileSync(journal, `${JSON.stringify(entry)}\n`);
}
