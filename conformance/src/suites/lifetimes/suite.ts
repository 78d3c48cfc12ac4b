// Nothing is freed while it is in use, and nothing is kept for longer than it is needed.
import type { Suite } from "../../case.ts";
import { blockCases } from "./blocks.ts";
import { handleCases } from "./handles.ts";
import { keptCases } from "./kept.ts";
import { modelCase } from "./model.ts";

/** The model takes ten steps for each of `--count`. */
export const lifetimesSuite: Suite<{ readonly seed: number; readonly steps: number }> = {
  name: "lifetimes",
  prepare: async ({ seed = 1, count = 300 }) => ({ seed, steps: count * 10 }),
  cases: ({ seed, steps }) => [...handleCases, ...keptCases, ...blockCases, modelCase(seed, steps)],
};
