// Runs a list of cases on a lane. A crash or a hang costs one case: a new worker takes up the rest.
import type { Case } from "../case.ts";
import type { Lane } from "../lane.ts";
import { type CaseResult, caseId, isFailure } from "../report/model.ts";
import type { Entry, Job, Snapshot } from "./job.ts";
import { type Ending, runWorker } from "./worker-process.ts";

/** A case with the name of its suite. */
export interface Listed extends Case {
  readonly suite: string;
}

/** One lane's run. Workers fill in what they say of themselves. */
export interface Session {
  readonly lane: Lane;
  readonly scratch: string;
  readonly library: string;
  readonly signal: AbortSignal;
  progress(text: string): void;
  runtime?: string;
  foreign?: string | undefined;
}

/** A worker ended before its first case. */
export class StartError extends Error {}

const defaultTimeoutMs = 20_000;

/** The result of the last case that a worker began, given how the worker then ended. */
function lastResult({ ownProcess }: Case, { event, result }: Snapshot, ending: Ending): CaseResult {
  const ended = event === "ended";
  if (ended && (isFailure(result) || (ownProcess && result.status !== "passed"))) return result;
  if (!ending.hung && ending.status === (ownProcess?.exitStatus ?? 0) && (ended || ownProcess)) return result;
  const lastCheck = result.checks?.at(-1);
  const when = ended ? "after the case, " : lastCheck ? `after the check "${lastCheck}", ` : "";
  return { ...result, status: ending.hung ? "hung" : "crashed", reason: when + ending.text };
}

/** Runs as many of the cases as one worker gets through: at least one. */
async function runBatch(
  session: Session,
  batch: Listed[],
  data: Job["data"],
  onCase: (at: number) => void,
): Promise<CaseResult[]> {
  const results: CaseResult[] = [];
  let last: Snapshot | undefined;
  let cause = "the runtime did not start";
  const onEntry = (entry: Entry): number | undefined => {
    if (entry.event === "started")
      [cause, session.runtime] = ["the adapter or the library did not load", entry.runtime];
    if (entry.event === "ready") session.foreign = entry.foreign;
    if (!("result" in entry)) return undefined;
    const begins = last === undefined || last.event === "ended";
    if (last && begins) results.push(last.result);
    last = entry;
    if (begins) onCase(results.length);
    return begins || entry.event === "ended" ? (batch[results.length]?.timeoutMs ?? defaultTimeoutMs) : undefined;
  };
  const { lane, scratch, library, signal } = session;
  const cases = batch.map(({ suite, name }) => ({ suite, name }));
  const ending = await runWorker(lane, scratch, { library, data, cases }, { onEntry, signal });
  if (!last) throw new StartError(`${cause}: ${ending.text}`);
  return [...results, lastResult(batch[results.length] as Listed, last, ending)];
}

/** What the runner can say of a case whatever became of the worker. A spec that cannot be laid out has neither. */
function illustrations({ declaration, picture }: Case, { compiler: { target } }: Lane): Partial<CaseResult> {
  try {
    return {
      declaration: typeof declaration === "function" ? declaration(target) : declaration,
      picture: picture?.(target),
    };
  } catch {
    return {};
  }
}

/** A result for each case, in order. Throws a {@link StartError} if a worker cannot get to its first case. */
export async function runCases(
  session: Session,
  cases: readonly Listed[],
  data: Job["data"],
  untilFailure = false,
): Promise<CaseResult[]> {
  let results: CaseResult[] = [];
  while (results.length < cases.length && !(untilFailure && results.some(isFailure))) {
    const rest = cases.slice(results.length);
    const alone = rest.findIndex(({ ownProcess }) => ownProcess);
    const batch = alone < 0 ? rest : rest.slice(0, alone || 1);
    const onCase = (at: number): void =>
      session.progress(`${results.length + at + 1}/${cases.length} ${caseId(batch[at] as Listed)}`);
    results = results.concat(await runBatch(session, batch, data, onCase));
  }
  return results.map((result, at) => ({ ...result, ...illustrations(cases[at] as Listed, session.lane) }));
}
