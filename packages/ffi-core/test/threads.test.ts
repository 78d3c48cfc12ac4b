// What takes hundreds of threads or many workers. The conformance suite `threads` has the rest.
import { beforeAll, describe, expect, test } from "vitest";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
let library: string;

describe.runIf(process.platform === "linux").for(["node", "bun"])("on %s", (runtime) => {
  beforeAll(() => {
    library ??= folder.library(
      "threads",
      `#include <pthread.h>
      #include <unistd.h>
      static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
      static _Atomic int running, most;
      int twice(int x) { return 2 * x; }
      int apply(int (*f)(int), int x) { return f(x); }
      int locked(int (*f)(int), int x) { pthread_mutex_lock(&lock), x = f(x), pthread_mutex_unlock(&lock); return x; }
      int crowd(void) { int now = ++running; if (now > most) most = now; usleep(200000); running--; return most; }`,
      ["-pthread"],
    );
  });

  test.for(["apply", "locked"])("300 calls of %s end, though each callback awaits other async calls", (symbol) => {
    const sum = folder.program(
      runtime,
      async ({ c, dlopen }, { library, symbol }) => {
        const { outer, twice } = dlopen(library, {
          outer: { symbol, args: [c.fn({ args: [c.int], returns: c.int }), c.int], returns: c.int, async: true },
          twice: { args: [c.int], returns: c.int, async: true },
        }).symbols;
        const calls = Array.from({ length: 300 }, () => outer(async (x) => twice(await twice(x)), 1));
        return (await Promise.all(calls)).reduce((a, b) => a + b);
      },
      { library, symbol },
    );
    expect(sum).toBe(1200);
  });

  test("callbacks may await a call that was queued behind theirs, and afterwards the limit is as before", () => {
    const [sum, most] = folder.program(
      runtime,
      async ({ c, dlopen }, library) => {
        const { apply, twice, crowd } = dlopen(library, {
          apply: { args: [c.fn({ args: [c.int], returns: c.int }), c.int], returns: c.int, async: true },
          twice: { args: [c.int], returns: c.int, async: true },
          crowd: { returns: c.int, async: true },
        }).symbols;
        const calls = Array.from({ length: 300 }, () => apply(() => last, 0));
        const last = twice(1);
        const sum = (await Promise.all(calls)).reduce((a, b) => a + b);
        return [sum, Math.max(...(await Promise.all(Array.from({ length: 300 }, () => crowd()))))];
      },
      library,
    );
    expect(sum).toBe(600);
    expect(most).toBeLessThanOrEqual(256);
  });

  /** How many pages of code each of some workers leaves mapped. */
  const pagesLeftBy = (call, isTerminated) =>
    folder.program(
      runtime,
      async ({ builtin }, { library, call, isTerminated }) => {
        const [{ Worker }, { once }, fs] = await Promise.all(["worker_threads", "events", "fs"].map(builtin));
        const code = `const { c, dlopen } = require("offsetof");
          const { twice, apply } = dlopen(${JSON.stringify(library)}, {
            twice: { args: [c.int], returns: c.int },
            apply: { args: [c.fn({ args: [c.int], returns: c.int }), c.int], returns: c.int, async: true },
          }).symbols;
          if (${isTerminated}) setInterval(() => {}, 1000);
          Promise.resolve(${call}).then(() => require("worker_threads").parentPort.postMessage(0));`;
        const counts = [];
        for (let round = 0; round < 5; round++) {
          const worker = new Worker(code, { eval: true });
          const ended = once(worker, "exit");
          await once(worker, "message");
          if (isTerminated) worker.terminate();
          await ended;
          const mappings = fs.readFileSync("/proc/self/maps", "utf8").matchAll(/^(\w+)-(\w+) r-xp \w+ 00:00 0 *$/gm);
          counts.push([...mappings].reduce((sum, [, start, end]) => sum + (`0x${end}` - `0x${start}`) / 4096, 0));
        }
        return Math.min(...counts.slice(1).map((count, index) => count - counts[index]));
      },
      { library, call, isTerminated },
    );

  test("a worker that makes synchronous calls leaves no code behind", () => {
    expect(pagesLeftBy("twice(1)", false)).toBeLessThanOrEqual(0);
  });

  test("a terminated worker leaves only the code that C's threads may still run", () => {
    expect(pagesLeftBy("apply((x) => x, 1)", true)).toBeLessThanOrEqual(3);
  });
});
