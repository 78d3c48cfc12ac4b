// Which `AsyncLocalStorage` a callback sees when another thread calls it.
import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { bind, named } from "../binding.ts";
import { tallies } from "../objects/tallies.ts";
import { jobs, Listener } from "./jobs.ts";

const request = new AsyncLocalStorage<number>();
const seen = (): number => request.getStore() ?? 0;
const ids = [1, 2, 3];

export const contextCases: readonly Case[] = named({
  async "context: a plain function has its async call's, also after an await"(context) {
    const { job_run } = bind(context, jobs);
    const listener = async (): Promise<number> => (await seen()) * 10 + seen();
    assert.deepEqual(
      await Promise.all(ids.map((id) => request.run(id, () => job_run(listener as never, 1)))),
      [11, 22, 33],
    );
  },

  async "context: a shared callback has that of each call that it serves"(context) {
    const { job_run } = bind(context, jobs);
    using listener = request.run(9, () => context.api.callback(Listener, seen));
    for (const id of ids) assert.equal(await request.run(id, job_run, listener, 1), id);
    const Compare = c.fn({ args: [c.address, c.address], returns: c.int });
    const { qsort } = context.api.dlopen(
      { name: "c" },
      { qsort: { args: [c.address, c.size_t, c.size_t, Compare], async: true } },
    ).symbols;
    const callers = new Set<number>();
    using compare = request.run(9, () => context.api.callback(Compare, () => callers.add(seen()).size));
    await Promise.all(ids.map((id) => request.run(id, qsort, new Int32Array(2), 2, 4, compare)));
    assert.deepEqual([...callers].sort(), ids);
  },

  async "context: with no call behind it, a callback has the one in which it was made"(context) {
    const { job_start, job_join } = bind(context, jobs);
    for (const id of ids) {
      using listener = request.run(id, () => context.api.callback(Listener, seen, { threadsafe: true }));
      assert.equal(await job_join(job_start(listener, 1)), id);
    }
  },

  async "context: each thread-safe object has its own"(context) {
    const { ITally } = tallies(context);
    const { tally_add_elsewhere } = bind(context, { tally_add_elsewhere: { args: [ITally], async: true } });
    const callers: number[] = [];
    for (const id of ids) {
      const body = { Add: () => void callers.push(seen()) };
      using tally = request.run(id, () => context.api.implement(ITally, body, { threadsafe: true }));
      await tally_add_elsewhere(tally);
    }
    assert.deepEqual(callers, ids);
  },
});
