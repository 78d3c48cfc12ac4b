// The adapter inside worker threads.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { bind } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";
import { FOREVER, jobs, Listener } from "./jobs.ts";

/** How many ends of pipes the process has open, where Linux's /proc tells. */
function openPipes(): number | undefined {
  if (process.platform !== "linux") return undefined;
  const paths = readdirSync("/proc/self/fd").map((descriptor) => `/proc/self/fd/${descriptor}`);
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFIFO()).length;
}

export const workerCases: readonly Case[] = [
  {
    name: "workers: calls, errors, callbacks and async calls in two at once",
    async thread(context): Promise<unknown> {
      const { native_strdup, err_errno } = bind(context, {
        native_strdup: { args: [c.string], returns: c.owned(c.string, countedHeap(context)) },
        err_errno: { args: [c.int], errno: true },
      });
      for (let round = 0; round < 500; round++) assert.equal(native_strdup(`text ${round}`), `text ${round}`);
      err_errno(9);
      const listener = context.api.callback(Listener, ({ index }) => index, { threadsafe: true });
      const sum = await bind(context, jobs).job_run(listener, 10);
      listener.close();
      return [context.api.lastError(), sum];
    },
    async run(context): Promise<void> {
      const workers = [context.startThread(), context.startThread()];
      const endings = await Promise.all(workers.flatMap((worker) => [once(worker, "message"), once(worker, "exit")]));
      assert.deepEqual(endings.flat(), [[9, 45], 0, [9, 45], 0]);
    },
  },
  {
    name: "workers: one is terminated while a thread calls it and an async call blocks",
    thread(context): Promise<unknown> {
      const { job_start, gate_set, gate_pass } = bind(context, jobs);
      gate_set(0);
      gate_pass(0, "still here", [1], 1);
      return new Promise((resolve) => {
        const listening = (): number => {
          resolve(job);
          return 1;
        };
        const job = job_start(context.api.callback(Listener, listening, { threadsafe: true }), FOREVER);
      });
    },
    async run(context): Promise<void> {
      const { job_stop, gate_set, gate_pass } = bind(context, jobs);
      await bind(context, jobs).job_run(() => 0, 1);
      const before = openPipes();
      const worker = context.startThread();
      const [job] = await once(worker, "message");
      await worker.terminate();
      gate_set(1);
      assert(job_stop(job) >= 1);
      assert.equal((await gate_pass(0, "after", null, 0)).value, 5);
      assert.equal(openPipes(), before);
    },
  },
];
