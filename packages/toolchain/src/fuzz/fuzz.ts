// The layout fuzzer: random types and values against one compiler.
import type { Type } from "@offsetof/layout-core";
import type { Compiler } from "../identify.ts";
import { printC } from "../print-c.ts";
import { exclusionOf } from "./exclusions.ts";
import { judgeAccepted, judgeRefused, refusalOf, type Trial } from "./judge.ts";
import { seeded } from "./random.ts";
import { randomType } from "./random-type.ts";
import { hasValue } from "./random-value.ts";
import { shrink } from "./shrink.ts";

export interface FuzzOptions {
  readonly seed: number;
  /** How many layouts to compare. Types that are refused or left out come on top. */
  readonly count: number;
  /** The number of the first type. With a failure's number, the run starts at that failure. */
  readonly from?: number;
  /** Names the rule by which a type is left out. It defaults to the known differences between compilers. */
  exclude?(type: Type, compiler: Compiler): string | undefined;
  onProgress?(compared: number): void;
}

export interface Mismatch {
  /** The type's number under the seed. */
  readonly index: number;
  /** The smallest form of the type that still fails, as C. */
  readonly declaration: string;
  readonly problem: string;
}

export interface FuzzResult {
  /** Types whose layout and bytes were compared. */
  readonly compared: number;
  /** Further types whose layout alone was compared, since they have no value: unions without a named member. */
  readonly layoutOnly: number;
  /** Types that we refuse, which the compiler was asked to refuse too. */
  readonly refused: number;
  /** How many types each rule left out. */
  readonly excluded: Readonly<Record<string, number>>;
  readonly failed: number;
  /** The first few failures. */
  readonly mismatches: readonly Mismatch[];
}

const batchSize = 500;
const mostShrunk = 3;

function problemsOf(compiler: Compiler, trials: readonly Trial[]): (string | undefined)[] {
  const isRefused = trials.map(({ type }) => refusalOf(type, compiler.target) !== undefined);
  const accepted = judgeAccepted(
    compiler,
    trials.filter((_, at) => !isRefused[at]),
  );
  const refused = judgeRefused(
    compiler,
    trials.flatMap(({ type }, at) => (isRefused[at] ? type : [])),
  );
  return isRefused.map((is) => (is ? refused : accepted).shift());
}

/** Compares our layouts and bytes with a compiler's, for its target. It takes GCC or clang. */
export function fuzzLayouts(compiler: Compiler, options: FuzzOptions): FuzzResult {
  const { target } = compiler;
  const { seed, count, from = 0, exclude = exclusionOf, onProgress } = options;
  if (compiler.family === "msvc") throw new Error("the layout fuzzer needs GCC or clang: install LLVM");
  const result = {
    compared: 0,
    layoutOnly: 0,
    refused: 0,
    excluded: {} as Record<string, number>,
    failed: 0,
    mismatches: [] as Mismatch[],
  };
  const trialOf = (type: Type, index: number): Trial => ({ type, random: () => seeded(~seed, index) });

  function shrunk(index: number, type: Type): Mismatch {
    const problemsFor = (types: readonly Type[]): (string | undefined)[] =>
      problemsOf(
        compiler,
        types.map((each) => trialOf(each, index)),
      );
    const smallest = shrink(type, target, (types) => {
      const fair = types.filter((each) => !exclude(each, compiler));
      return fair[problemsFor(fair).findIndex(Boolean)];
    });
    const problem = problemsFor([smallest])[0] ?? "it fails only together with other types";
    return { index, declaration: printC(smallest, target), problem };
  }

  for (let index = from; result.compared < count; ) {
    const batch: (Trial & { index: number })[] = [];
    for (; batch.length < batchSize && result.compared < count; index++) {
      const type = randomType(seeded(seed, index), target);
      const rule = exclude(type, compiler);
      if (rule) {
        result.excluded[rule] = (result.excluded[rule] ?? 0) + 1;
        continue;
      }
      batch.push({ ...trialOf(type, index), index });
      result[refusalOf(type, target) ? "refused" : hasValue(type, target) ? "compared" : "layoutOnly"]++;
    }
    const problems = problemsOf(compiler, batch);
    for (const { index: at, type } of batch.filter((_, position) => problems[position])) {
      if (++result.failed <= mostShrunk) result.mismatches.push(shrunk(at, type));
    }
    onProgress?.(result.compared);
  }
  return result;
}
