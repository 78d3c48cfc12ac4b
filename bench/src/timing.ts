// Contenders take turns in many short rounds, so that all meet the same machine, and the best round of each counts.
import type { Run } from "./row.ts";

/** Does the work `count` times. */
export type Loop = (count: number) => unknown;

const [WARM_UP_MS, ROUND_MS, ROUNDS] = [80, 2, 30];
let made = 0;

/** A function with the same source and no type feedback in common. It may use nothing around it. */
export const copyOf = <Code extends Run>(code: Code): Code => new Function(`// ${made++}\nreturn ${code};`)();

/** A loop of its own for one function, which calls it with each of eight lists of arguments in turn. */
export function loopOver(run: Run, calls: readonly unknown[][], isAsync = false): Loop {
  const columns = (calls[0] ?? []).map((_, index) => calls.map((args) => args[index]));
  const names = columns.map((_, index) => `column${index}`);
  const call = `${isAsync ? "await " : ""}run(${names.map((name) => `${name}[i & 7]`).join(", ")})`;
  const loop = `(count) => { let last; for (let i = 0; i < count; i++) last = ${call}; return last; }`;
  // V8 makes a fast call only where it knows the callee, so that is held in a constant.
  const source = `// ${made++}\nconst [run, ${names.join(", ")}] = given;\nreturn ${isAsync ? "async " : ""}${loop};`;
  return new Function("given", source)([run, ...columns]);
}

async function timeOf(loop: Loop, count: number): Promise<number> {
  const start = performance.now();
  const pending = loop(count);
  if (pending instanceof Promise) await pending;
  return performance.now() - start;
}

/** How many repeats make a round. It runs the loop many times briefly, since one long run would never leave its tier. */
async function warmUp(loop: Loop): Promise<number> {
  let count = 1;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; )
    if ((await timeOf(loop, count)) < ROUND_MS / 40) count = Math.ceil(count * 1.25);
  return Math.ceil((count * ROUND_MS) / Math.max(await timeOf(loop, count), ROUND_MS / 40));
}

/** Nanoseconds for one repeat of each loop. */
export async function race(loops: readonly Loop[], rounds = ROUNDS): Promise<number[]> {
  const entries: { loop: Loop; count: number; best: number }[] = [];
  for (const loop of loops) entries.push({ loop, count: await warmUp(loop), best: Infinity });
  for (let round = 0; round < rounds; round++)
    for (const entry of entries) entry.best = Math.min(entry.best, await timeOf(entry.loop, entry.count));
  return entries.map(({ best, count }) => (best * 1e6) / count);
}
