// What happens to failed signatures after a run: disputed ones are set aside, and the first of ours are shrunk.
import type { Target } from "@offsetof/layout-core/targets";
import { type CaseResult, isFailure } from "../report/model.ts";
import { buildTrials, type CallsContext, type CallsData, numbered } from "./build.ts";
import { pictureOf } from "./compare.ts";
import { disputesOver, foreseenDispute } from "./disputes.ts";
import { shrink } from "./shrink.ts";
import type { Signature } from "./sketch.ts";
import { declarationOf } from "./source.ts";
import { signatureOf, type Trial } from "./trial.ts";

/** One fault fails many signatures, and shrinking each would only take time. */
const shrunkPerLane = 2;
const shrinkingMs = 120_000;

interface Failure {
  readonly signature: Signature;
  readonly result: CaseResult;
}

async function firstOfOurs(candidates: readonly Signature[], context: CallsContext): Promise<Failure | undefined> {
  const trials = await buildTrials(numbered(candidates), context);
  for (let start = 0; start < trials.length; ) {
    const results = await context.run({ trials: trials.slice(start) }, { untilFailure: true });
    const at = results.findIndex(isFailure);
    const [signature, result] = [candidates[start + at], results[at]];
    if (!signature || !result) break;
    const [dispute] = await disputesOver([signature], context);
    if (!dispute) return { signature, result };
    start += at + 1;
  }
  return undefined;
}

async function shrunk(failure: Failure, context: CallsContext): Promise<Failure> {
  const { name, suite, notes = [] } = failure.result;
  const { target } = context.lane.compiler;
  const quiet = { ...context, progress: () => context.progress(`shrinking ${name}`) };
  const deadline = performance.now() + shrinkingMs;
  const inTime = (): boolean => performance.now() < deadline;
  const smallest = await shrink(failure, async (candidates) => (inTime() ? firstOfOurs(candidates, quiet) : undefined));
  if (smallest === failure) return failure;
  const declaration = declarationOf(smallest.signature, target);
  const note = `shrunk${inTime() ? "" : ", until time ran out,"} to:\n${declaration}`;
  return { ...smallest, result: { ...smallest.result, suite, name, declaration, notes: [...notes, note] } };
}

function pictured({ signature, result }: Failure, target: Target): CaseResult {
  return { ...result, picture: pictureOf(signature, target, result.mismatches?.[0]?.path) };
}

/** Marks the trials on which the lane's compiler is expected to disagree with the target's own. */
export function holdingDisputed(trials: readonly Trial[], { lane: { compiler } }: CallsContext): Trial[] {
  return trials.map((trial) =>
    !trial.unbuilt && foreseenDispute(signatureOf(trial.source, compiler.target), compiler)
      ? { ...trial, held: true }
      : trial,
  );
}

/** The results with disputed signatures marked as not run, held ones that are not disputed run, and failures shrunk. */
export async function reviewCalls(
  results: readonly CaseResult[],
  { trials }: CallsData,
  context: CallsContext,
): Promise<readonly CaseResult[]> {
  const { target } = context.lane.compiler;
  const byName = new Map(trials.map((trial) => [trial.name, trial]));
  const suspects = results.flatMap((result) => {
    const trial = byName.get(result.name);
    return trial && (trial.held || isFailure(result))
      ? [{ trial, result, signature: signatureOf(trial.source, target) }]
      : [];
  });
  if (suspects.length === 0) return results;
  const disputes = await disputesOver(
    suspects.map(({ signature }) => signature),
    context,
  );
  const released = suspects
    .filter(({ trial }, at) => trial.held && !disputes[at])
    .map(({ trial }) => ({ ...trial, held: false }));
  const late = new Map((await context.run({ trials: released })).map((result) => [result.name, result]));

  const rewritten = new Map<string, CaseResult>();
  let toShrink = shrunkPerLane;
  for (const [at, { signature, result: first }] of suspects.entries()) {
    const { suite, name, declaration } = first;
    const reason = disputes[at];
    const failure = { signature, result: late.get(name) ?? first };
    if (reason) rewritten.set(name, { suite, name, declaration, status: "not-run", reason });
    else if (!isFailure(failure.result)) rewritten.set(name, failure.result);
    else rewritten.set(name, pictured(toShrink-- > 0 ? await shrunk(failure, context) : failure, target));
  }
  return results.map((result) => rewritten.get(result.name) ?? result);
}
