// A worker's first step. It loads nothing of ours until it has said that it runs, so that the runner can tell a
// runtime that does not start from a fault in our code.
import { readFileSync } from "node:fs";
import { isMainThread, workerData } from "node:worker_threads";
import type { Suite } from "../case.ts";
import type { Job } from "../run/job.ts";
import { record, runtime } from "./journal.ts";

/** Serves the job that the process or the thread was given, from these suites. An error there ends it. */
export async function start(loadSuites: () => Promise<readonly Suite[]>): Promise<void> {
  const job: Job = isMainThread ? JSON.parse(readFileSync(process.argv[2] as string, "utf8")) : workerData.job;
  if (isMainThread) record(job, { event: "started", runtime: `${runtime} ${process.versions[runtime]}` });
  const { serve, serveThread } = await import("./serve.ts");
  await (isMainThread ? serve : serveThread)(job, await loadSuites());
}
