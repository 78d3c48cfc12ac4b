// Thread-safe callbacks that return a promise.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { c } from "@offsetof/layout-core";
import { bind, named, until } from "../binding.ts";
import { jobs, Listener } from "./jobs.ts";

const threadsafe = { threadsafe: true };

export const promiseCases = named({
  async "promises: C's thread waits, and others are served meanwhile"(context) {
    const { job_run } = bind(context, jobs);
    const waiting: (() => void)[] = [];
    // Nothing is answered until all four threads wait.
    const meet = (resolve: () => void): void => {
      if (waiting.push(resolve) === 4) for (const each of waiting.splice(0)) each();
    };
    const listener = context.api.callback(
      Listener,
      ({ index }) => new Promise<void>(meet).then(() => index + 1),
      threadsafe,
    );
    assert.deepEqual(await Promise.all(Array.from({ length: 4 }, () => job_run(listener, 5))), [15, 15, 15, 15]);
    listener.close();
  },

  async "promises: out parameters are written once it settles, and C waits for one of no result"(context) {
    const Ask = c.fn({ args: [c.out(c.chars({ arg: 1 })), c.int, c.inout(c.int)], returns: c.string });
    const Visit = c.fn({ args: [c.address, c.int] });
    const { cb_ask, cb_visit } = bind(context, {
      cb_ask: { args: [Ask], returns: c.string, async: true },
      cb_visit: { args: [Visit, c.address, c.int], async: true },
    });
    const ask = context.api.callback(
      Ask,
      async (buffer, capacity, number) => {
        buffer.value = await setTimeout(2, "1234567");
        number.value += capacity;
        return "done";
      },
      threadsafe,
    );
    assert.equal(await cb_ask(ask), "1234567 # 28 done");
    ask.close();
    const seen: number[] = [];
    await cb_visit(async (_, index) => seen.push(await setTimeout(6 - 3 * index, index)), null, 3);
    assert.deepEqual(seen, [0, 1, 2]);
  },

  async "promises: a rejection counts as a throw, and so does a wrong value"(context) {
    const { job_run } = bind(context, jobs);
    let answer = (): Promise<number> => setTimeout(1).then(() => assert.fail("too late"));
    const listener = context.api.callback(Listener, () => answer(), threadsafe);
    await assert.rejects(job_run(listener, 2), /too late/);
    answer = async () => 2 ** 40;
    await assert.rejects(job_run(listener, 2), /callback.* result: .* out of range/);
    answer = async () => 4;
    assert.equal(await job_run(listener, 2), 8);
    listener.close();
  },

  async "promises: closing lets the thread go with a zero, and a later result is dropped"(context) {
    const { job_start, job_stop } = bind(context, jobs);
    let settle: ((value: number) => void) | undefined;
    const listener = context.api.callback(Listener, () => new Promise<number>((to) => (settle = to)), threadsafe);
    const job = job_start(listener, 1);
    await until(context, "the thread waits", () => settle !== undefined);
    listener.close();
    assert.equal(job_stop(job), 0);
    // Writing this would be an uncaught error.
    settle?.(2 ** 40);
    await setTimeout(1);
  },

  async "promises: refused on this thread, and a value like any other for c.object"(context) {
    const Unary = c.fn({ args: [c.int], returns: c.int });
    const Triple = c.struct("Triple", { first: c.i64, second: c.i64, third: c.i64 });
    const { cb_apply, leave_make_triple } = bind(context, {
      cb_apply: { args: [Unary, c.int], returns: c.int },
      leave_make_triple: { args: [c.fn({ args: [c.int], returns: Triple }), c.int], returns: Triple },
    });
    const message = /callback result: .*C cannot wait for a promise on JavaScript's own thread/;
    const later = context.api.callback(Unary, async () => 1, threadsafe);
    assert.throws(() => cb_apply(later, 0), message);
    assert.throws(() => leave_make_triple((async () => ({})) as never, 0), message);
    later.close();

    const promise = new Promise(() => {});
    const make = context.api.callback(c.fn({ returns: c.object() }), () => promise, threadsafe);
    const call = context.api.functionAt(make.address, { returns: c.address, async: true });
    assert.notEqual(await call(), null);
    make.close();
  },
});
