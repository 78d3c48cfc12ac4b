// The flags that choose the cases of a conformance run.
import type { RunOptions } from "@offsetof/conformance/run/run-lanes";

export const selectionFlags = {
  filter: { value: "TEXT", help: "Only the cases whose name contains this" },
  shard: { value: "I/N", help: 'Only part I of N; "offsetof report" merges the parts' },
  seed: { value: "N", help: "The seed of the generated signatures" },
  count: { value: "N", help: "How many signatures to generate" },
} as const;

/** A flag's value, checked. */
export function wholeNumber(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) < 2 ** 32) return Number(text);
  throw new Error(`--${flag}: expected a whole number from 0 to ${2 ** 32 - 1}, got ${JSON.stringify(text)}`);
}

/** What those flags say, checked. */
export async function selectionOf(flags: { [Name in keyof typeof selectionFlags]?: string }): Promise<RunOptions> {
  const { parseShard } = await import("@offsetof/conformance/run/selection");
  return {
    filter: flags.filter,
    shard: flags.shard === undefined ? undefined : parseShard(flags.shard),
    seed: wholeNumber("seed", flags.seed),
    count: wholeNumber("count", flags.count),
  };
}
