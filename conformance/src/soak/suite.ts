// Repeats calls under forced collection, and fails if memory grows.
import type { Case, CaseContext, Suite } from "../case.ts";
import { liveAllocations, until } from "../suites/binding.ts";
import { mixedCalls, type Step } from "./mix.ts";

const SAMPLES = 40;
const MEBIBYTE = 2 ** 20;

/** How far each measure may rise, in MiB. The runtimes' own heaps and compilers move them by less. */
const measures = [
  { name: "resident memory", key: "rss", allowance: 12 },
  { name: "the JavaScript heap", key: "heapUsed", allowance: 3 },
] as const;

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] as number;

async function soak(context: CaseContext, steps: readonly Step[], calls: number): Promise<void> {
  const before = liveAllocations(context);
  const rounds = Math.ceil(calls / steps.length / SAMPLES);
  const samples: NodeJS.MemoryUsage[] = [];
  while (samples.length < SAMPLES) {
    const running: unknown[] = [];
    for (let round = 1; round <= rounds; round++) {
      running.push(...steps.map((step) => step()));
      if (round % 16 === 0 || round === rounds) await Promise.all(running.splice(0));
    }
    await context.collectGarbage();
    const usage = process.memoryUsage();
    // Bun counts buffers as heap, and our windows on the address space are large buffers that hold nothing.
    samples.push(context.runtime === "bun" ? { ...usage, heapUsed: usage.heapUsed - usage.external } : usage);
  }
  await until(
    context,
    "C's count of allocations is back",
    () => liveAllocations(context) === before,
    context.collectGarbage,
  );

  // The first quarter is for warming up: the second is compared with the last.
  const summaries = measures.map(({ name, key, allowance }) => {
    const inMebibytes = samples.map((sample) => sample[key] / MEBIBYTE);
    const [early, late] = [
      median(inMebibytes.slice(SAMPLES / 4, SAMPLES / 2)),
      median(inMebibytes.slice(-SAMPLES / 4)),
    ];
    const actual = `${early.toFixed(1)} to ${late.toFixed(1)} MiB`;
    const growth = { path: name, expected: `a rise of at most ${allowance} MiB`, actual };
    context.compared("memory stays flat", late - early > allowance ? [growth] : []);
    return `${name} ${actual}`;
  });
  context.note(
    `${rounds * steps.length * SAMPLES} calls, ${liveAllocations(context) - before} allocations left; ${summaries.join("; ")}`,
  );
}

/** A case that makes at least so many calls of the steps, in turn. */
export function soakCase(name: string, calls: number, stepsFor: (context: CaseContext) => Step[]): Case {
  return { name, timeoutMs: 60_000 + calls, run: (context) => soak(context, stepsFor(context), calls) };
}

/** No part of a conformance run: `npm run soak` names it. */
export const soakSuite: Suite<number> = {
  name: "soak",
  prepare: async ({ count = 1_000_000 }) => count,
  cases: (calls) => [soakCase("mixed calls", calls, mixedCalls)],
};
