import { Bench } from "tinybench";

/** Does the work `count` times. */
export type Loop = (count: number) => unknown;

const SAMPLE_MS = 0.25;
const ROUNDS = 12;
let made = 0;

/** A loop of its own for one function, which calls it with each of eight lists of arguments in turn. */
export function loopOver(run: (...args: never[]) => unknown, calls: readonly unknown[][]): Loop {
  const columns = (calls[0] ?? []).map((_, index) => calls.map((args) => args[index]));
  const names = columns.map((_, index) => `column${index}`);
  const call = `run(${names.map((name) => `${name}[i & 7]`).join(", ")})`;
  // The number keeps engines from sharing one loop's type feedback with another's.
  const source = `// ${made++}\nreturn (count) => { let last; for (let i = 0; i < count; i++) last = ${call}; return last; };`;
  return new Function("run", ...names, source)(run, ...columns);
}

/** Warms a loop up, and finds how many repeats make a sample. */
function calibrate(loop: Loop): number {
  let count = 1;
  for (const end = performance.now() + 250; performance.now() < end; ) {
    const start = performance.now();
    loop(count);
    if (performance.now() - start < SAMPLE_MS) count = Math.ceil(count * 1.25);
  }
  return count;
}

/**
 * Nanoseconds for one repeat of each loop. They take turns, so that all meet the same machine. A round gives the median
 * of its samples, which includes the collector's share, and the best round counts.
 */
export function race(loops: ReadonlyMap<string, Loop>): Map<string, number> {
  const counts = new Map([...loops].map(([name, loop]) => [name, calibrate(loop)]));
  const best = new Map<string, number>();
  for (let round = 0; round < ROUNDS; round++) {
    const bench = new Bench({ time: 12, iterations: 5, warmup: false, throws: true });
    for (const [name, loop] of loops) bench.add(name, () => void loop(counts.get(name) as number), { async: false });
    for (const { name, result } of bench.runSync()) {
      if (result.state !== "completed") throw new Error(`${name} did not complete`);
      const nanoseconds = (result.latency.p50 * 1e6) / (counts.get(name) as number);
      best.set(name, Math.min(best.get(name) ?? Infinity, nanoseconds));
    }
  }
  return best;
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] as number;

/** The same for functions that are awaited, one call at a time. */
export async function raceAsync(
  runs: ReadonlyMap<string, (...args: never[]) => unknown>,
  calls: readonly unknown[][],
): Promise<Map<string, number>> {
  const CALLS = 400;
  const samples = new Map([...runs.keys()].map((name) => [name, [] as number[]]));
  for (let round = 0; round < ROUNDS * 2; round++) {
    for (const [name, run] of runs) {
      const start = performance.now();
      for (let nth = 0; nth < CALLS; nth++) await run(...(calls[nth & 7] as never[]));
      samples.get(name)?.push(((performance.now() - start) * 1e6) / CALLS);
    }
  }
  return new Map([...samples].map(([name, times]) => [name, median(times)]));
}

/** Milliseconds for each whole job. A round is several runs, so that it pays for its own garbage, and the best counts. */
export function raceJobs(jobs: ReadonlyMap<string, () => unknown>): Map<string, number> {
  const RUNS = 4;
  const best = new Map<string, number>();
  for (let round = 0; round < ROUNDS * 2; round++) {
    for (const [name, job] of jobs) {
      const start = performance.now();
      for (let run = 0; run < RUNS; run++) job();
      best.set(name, Math.min(best.get(name) ?? Infinity, (performance.now() - start) / RUNS));
    }
  }
  return best;
}
