// Builds signatures into libraries, and runs them outside the report.
import { CompileError } from "@offsetof/toolchain/compile";
import { type Compiler, compilerName } from "@offsetof/toolchain/compilers";
import { hasFloat16 } from "@offsetof/toolchain/float16";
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

type Named = readonly [name: string, source: Source];

/** A compiler's own crash, as against a complaint about the C, which would be our fault. */
const isCompilerCrash = (error: unknown): boolean =>
  error instanceof CompileError && /submit a (full )?bug report|internal compiler error/i.test(error.output);

/** If the compiler crashes, the batch is halved until the signature that it cannot bear stands alone. */
async function buildBatch(batch: readonly Named[], context: CallsContext, compiler: Compiler): Promise<Trial[]> {
  const signatures = batch.map(([, source]) => signatureOf(source, compiler.target));
  try {
    const library = await context.build(sourceOf(signatures, compiler.target), compiler);
    return batch.map(([name, source], id) => ({ name, source, library, id }));
  } catch (error) {
    if (!isCompilerCrash(error)) throw error;
    const unbuilt = `${compilerName(compiler)} crashes as it compiles this`;
    if (batch.length === 1) return batch.map(([name, source]) => ({ name, source, library: "", id: 0, unbuilt }));
    const half = batch.length >> 1;
    const first = await buildBatch(batch.slice(0, half), context, compiler);
    return [...first, ...(await buildBatch(batch.slice(half), context, compiler))];
  }
}

/** Compiles named signatures, with the lane's compiler unless told. */
export async function buildTrials(
  sources: readonly Named[],
  context: CallsContext,
  compiler: Compiler = context.lane.compiler,
): Promise<Trial[]> {
  const isBeyond = ([, source]: Named): boolean =>
    !hasFloat16(compiler) && JSON.stringify(signatureOf(source, compiler.target)).includes('"float16"');
  const within = sources.filter((named) => !isBeyond(named));
  const built = new Map<string, Trial>();
  for (let start = 0; start < within.length; start += batchSize) {
    context.progress(`compiling signatures: ${start} of ${within.length}`);
    for (const trial of await buildBatch(within.slice(start, start + batchSize), context, compiler))
      built.set(trial.name, trial);
  }
  const unbuilt = `${compilerName(compiler)} has no _Float16`;
  return sources.map(([name, source]) => built.get(name) ?? { name, source, library: "", id: 0, unbuilt });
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
  const trials = built.map((trial, index) => ({
    unbuilt: callers?.[index]?.unbuilt,
    ...trial,
    caller: callers?.[index],
  }));
  const results = new Map((await context.run({ trials })).map((result) => [result.name, result]));
  return sources.map(([name]) => results.get(name));
}
