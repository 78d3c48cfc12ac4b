// What happens to failed signatures after a run: disputed ones are set aside, and the first of ours are shrunk.
import type { Target } from "@offsetof/layout-core/targets";
import { type CaseResult, isFailure } from "../report/model.ts";
import { buildTrials, type CallsContext, type CallsData, numbered } from "./build.ts";
import { pictureOf } from "./compare.ts";
import { disputesOver } from "./disputes.ts";
import { shrink } from "./shrink.ts";
import type { Signature } from "./sketch.ts";
import { declarationOf } from "./source.ts";
import { signatureOf } from "./trial.ts";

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

/** The results with disputed signatures marked as not run, and the first failures replaced by minimal ones. */
export async function reviewCalls(
  results: readonly CaseResult[],
  { trials }: CallsData,
  context: CallsContext,
): Promise<readonly CaseResult[]> {
  const { target } = context.lane.compiler;
  const sources = new Map(trials.map(({ name, source }) => [name, source]));
  const failures = results.filter(isFailure).flatMap((result) => {
    const source = sources.get(result.name);
    return source ? [{ signature: signatureOf(source, target), result }] : [];
  });
  if (failures.length === 0) return results;
  const disputes = await disputesOver(
    failures.map(({ signature }) => signature),
    context,
  );
  const rewritten = new Map<CaseResult, CaseResult>();
  let toShrink = shrunkPerLane;
  for (const [at, failure] of failures.entries()) {
    const { suite, name, declaration } = failure.result;
    const reason = disputes[at];
    if (reason) rewritten.set(failure.result, { suite, name, declaration, status: "not-run", reason });
    else rewritten.set(failure.result, pictured(toShrink-- > 0 ? await shrunk(failure, context) : failure, target));
  }
  return results.map((result) => rewritten.get(result) ?? result);
}
