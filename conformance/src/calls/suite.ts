// Generated call conformance: signatures from a seed, compiled to C, and crossed in both directions.
import type { Suite } from "../case.ts";
import { buildTrials, type CallsData } from "./build.ts";
import { namedSignatures } from "./named.ts";
import type { Signature } from "./sketch.ts";
import { snprintfCase, snprintfSource } from "./snprintf.ts";
import { caseOf, type Source, signatureOf } from "./trial.ts";

const defaults = { seed: 1, count: 300 };

/** Another FFI's adapter has no variadic calls, and no way to be given a union as bytes. */
const suitsAnyFfi = (signature: Signature): boolean =>
  !signature.variadic && !JSON.stringify(signature).includes('"union"');

/** Named signatures, generated ones, and `snprintf`. */
export const callsSuite: Suite<CallsData> = {
  name: "calls",
  portable: true,
  async prepare(context): Promise<CallsData> {
    const { seed = defaults.seed, count = defaults.count, wanted } = context;
    const { compiler, foreign } = context.lane;
    const generated = Array.from({ length: count }, (_, index): [string, Source] => [
      `seed-${seed}/${String(index).padStart(5, "0")}`,
      { seed, index, ...(foreign && { numeric: false }) },
    ]);
    const all = [...Object.entries(namedSignatures(compiler.target, foreign ? false : undefined)), ...generated].filter(
      ([name]) => wanted(name),
    );
    const sources = foreign ? all.filter(([, source]) => suitsAnyFfi(signatureOf(source, compiler.target))) : all;
    const built = await buildTrials(sources, context);
    const trials =
      foreign || compiler.family === compiler.target.compiler
        ? built
        : (await import("./review.ts")).holdingDisputed(built, context);
    if (foreign || !wanted("snprintf")) return { trials };
    return { trials, extras: { library: await context.build(snprintfSource), seed } };
  },
  cases: ({ trials, extras }) => [
    ...(extras ? [snprintfCase(extras.library, extras.seed)] : []),
    ...trials.map(caseOf),
  ],
  async review(results, data, context) {
    if (context.lane.foreign) return results;
    const { reviewCalls } = await import("./review.ts");
    return reviewCalls(results, data, context);
  },
};
