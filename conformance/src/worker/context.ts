// What a running case is given.
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { Worker, workerData } from "node:worker_threads";
import { targetOf } from "@offsetof/layout-core";
import type { CaseContext } from "../case.ts";
import type { Job } from "../run/job.ts";
import { runtime } from "./journal.ts";
import { Skip } from "./skip.ts";
import type { Subject } from "./subject.ts";

async function collectGarbage(): Promise<void> {
  if (runtime === "bun") Bun.gc(true);
  else if (globalThis.gc) globalThis.gc();
  else {
    setFlagsFromString("--expose-gc");
    runInNewContext("gc")();
  }
  await setTimeout(1);
}

/** The context of the one case that `job` lists. */
export function contextFor(job: Job, subject: Subject, findings: Pick<CaseContext, "compared" | "note">): CaseContext {
  const program: string = workerData?.program ?? process.argv[1];
  return {
    ...subject,
    ...findings,
    library: job.library,
    target: targetOf(job.target),
    runtime,
    slowdown: job.slowdown,
    folder: () => mkdtempSync(join(job.scratch, "case-")),
    notRun(reason): never {
      throw new Skip("not-run", reason);
    },
    collectGarbage,
    startThread: () => new Worker(program, { workerData: { job, program } }),
  };
}
