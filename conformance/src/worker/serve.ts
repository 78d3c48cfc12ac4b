// Runs a job's cases in this process, and writes what they find to the journal.
import assert from "node:assert/strict";
import { inspect } from "node:util";
import { parentPort } from "node:worker_threads";
import { c, targetOf } from "@offsetof/layout-core";
import type { Case, Suite } from "../case.ts";
import { type CaseResult, caseId, isFailure } from "../report/model.ts";
import type { Job } from "../run/job.ts";
import { contextFor } from "./context.ts";
import { record } from "./journal.ts";
import { Skip } from "./skip.ts";
import { loadSubject, type Subject } from "./subject.ts";

type Id = Job["cases"][number];

function casesOf({ cases, data }: Job, suites: readonly Suite[]): [Id, Case][] {
  const needed = suites.filter(({ name }) => cases.some(({ suite }) => suite === name));
  const known = new Map(
    needed.flatMap((suite) =>
      suite.cases(data[suite.name]).map((it) => [caseId({ suite: suite.name, name: it.name }), it]),
    ),
  );
  return cases.map((id) => [
    id,
    known.get(caseId(id)) ?? assert.fail(`the worker has no case ${caseId(id)}: build again`),
  ]);
}

/** An error with the first places of its stack. Bun's stack may lack the message. */
function explained(error: unknown): string {
  if (!(error instanceof Error)) return `threw ${inspect(error)}`;
  const frames = (error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
  return [`${error.name}: ${error.message}`.slice(0, 4000).trimEnd(), ...frames.slice(0, 3)].join("\n");
}

async function runCase(
  job: Job,
  [id, it]: [Id, Case],
  subject: Subject,
  liveAllocations: () => number,
): Promise<CaseResult> {
  const began = performance.now();
  let result: CaseResult = { ...id, status: "passed" };
  let over = false;
  const update = (change: Partial<CaseResult>, event: "running" | "ended" = "running"): CaseResult => {
    assert(!over, `${caseId(id)} reported after it had ended: await what it starts`);
    over = event === "ended";
    result = { ...result, ...change, durationMs: Math.round((performance.now() - began) * 10) / 10 };
    record(job, { event, result });
    return result;
  };
  const context = contextFor({ ...job, cases: [id] }, subject, {
    compared(check, found = []): void {
      const checks = [...new Set(result.checks).add(check)];
      const mismatches = [...(result.mismatches ?? []), ...found.map((mismatch) => ({ check, ...mismatch }))];
      if (found.length > 0) update({ checks, mismatches, status: "failed" });
      else if (checks.length !== result.checks?.length) update({ checks });
    },
    note: (text) => void update({ notes: [...(result.notes ?? []), text] }),
  });
  const stranded = (): void => {
    update(
      { status: "hung", reason: "the case waits for something, and nothing is left that could bring it" },
      "ended",
    );
    process.exit(0);
  };

  update({});
  process.once("beforeExit", stranded);
  try {
    const before = liveAllocations();
    await it.run(context);
    const left = it.ownProcess ? 0 : liveAllocations() - before;
    const leak = { path: id.name, expected: "0", actual: String(left) };
    if (!it.ownProcess) context.compared("allocations left", left === 0 ? [] : [leak]);
    return update({}, "ended");
  } catch (error) {
    if (!(error instanceof Skip)) return update({ status: "failed", reason: explained(error) }, "ended");
    return update({ status: isFailure(result) ? "failed" : error.status, reason: error.message }, "ended");
  } finally {
    (process as NodeJS.EventEmitter).off("beforeExit", stranded);
  }
}

/** Runs the cases until one fails, then ends the process, unless that is a case's own to do. */
export async function serve(job: Job, suites: readonly Suite[]): Promise<void> {
  const cases = casesOf(job, suites);
  const subject = await loadSubject(job.foreign, targetOf(job.target));
  const { symbols } = subject.api.dlopen(job.library, { native_live_allocations: { args: [], returns: c.int } });
  record(job, { event: "ready", foreign: subject.foreign });
  for (const each of cases) {
    const result = await runCase(job, each, subject, symbols.native_live_allocations);
    if (isFailure(result)) break;
    if (each[1].ownProcess && result.status === "passed") return;
  }
  process.exit(0);
}

/** Runs the `thread` of the job's one case. A mismatch there is thrown, and so is an error of the thread. */
export async function serveThread(job: Job, suites: readonly Suite[]): Promise<void> {
  const [[id, it]] = casesOf(job, suites) as [[Id, Case]];
  const context = contextFor(job, await loadSubject(job.foreign, targetOf(job.target)), {
    compared: (check, found = []) => assert.deepEqual(found, [], `${check}: ${inspect(found)}`),
    note: () => assert.fail("a thread cannot add a note: return it to the case"),
  });
  assert(it.thread, `${caseId(id)} has no thread`);
  parentPort?.postMessage(await it.thread(context));
}
