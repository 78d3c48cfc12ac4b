// Builds signatures into libraries, and runs them outside the report.
import type { Compiler } from "@offsetof/toolchain/compilers";
import type { SuiteContext } from "../case.ts";
import type { CaseResult } from "../report/model.ts";
import type { Signature } from "./sketch.ts";
import { sourceOf } from "./source.ts";
import { type Source, signatureOf, type Trial } from "./trial.ts";

/** What the runner sends to the worker. */
export interface CallsData {
  readonly trials: readonly Trial[];
  /** For the cases that are not signatures: the library of `snprintfSource`. */
  readonly extras?: { readonly library: string; readonly seed: number };
}
export type CallsContext = SuiteContext<CallsData>;

/** Signatures in one library. A compiler's time and memory grow faster than its input. */
const batchSize = 250;

/** Compiles named signatures, with the lane's compiler unless told. */
export async function buildTrials(
  sources: readonly (readonly [name: string, source: Source])[],
  context: CallsContext,
  compiler: Compiler = context.lane.compiler,
): Promise<Trial[]> {
  const { target } = compiler;
  const trials: Trial[] = [];
  for (let start = 0; start < sources.length; start += batchSize) {
    const batch = sources.slice(start, start + batchSize);
    context.progress(`compiling signatures: ${start} of ${sources.length}`);
    const signatures = batch.map(([, source]) => signatureOf(source, target));
    const library = await context.build(sourceOf(signatures, target), compiler);
    trials.push(...batch.map(([name, source], id) => ({ name, source, library, id })));
  }
  return trials;
}

/** Signatures that are named by their place in the list. */
export function numbered(signatures: readonly Signature[]): [string, Signature][] {
  return signatures.map((signature, index) => [String(index), signature]);
}

/** The result of each signature when `callee` compiles it. With a `caller`, that compiler's code makes the call. */
export async function tryOut(
  signatures: readonly Signature[],
  context: CallsContext,
  callee: Compiler,
  caller?: Compiler,
): Promise<(CaseResult | undefined)[]> {
  const sources = numbered(signatures);
  const callers = caller && (await buildTrials(sources, context, caller));
  const built = await buildTrials(sources, context, callee);
  const trials = built.map((trial, index) => ({ ...trial, caller: callers?.[index]?.library }));
  const results = new Map((await context.run({ trials })).map((result) => [result.name, result]));
  return sources.map(([name]) => results.get(name));
}
