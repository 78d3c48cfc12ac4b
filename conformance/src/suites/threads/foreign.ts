// Callbacks from threads that C made.
import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { bind, named, until } from "../binding.ts";
import { FOREVER, jobs, Listener } from "./jobs.ts";

const threadsafe = { threadsafe: true };

const quickCases = named({
  async "thread-safe: runs here while C waits, with live arguments and a result"(context) {
    const { job_start, job_join, job_run } = bind(context, jobs);
    const seen: unknown[] = [];
    const listener = context.api.callback(Listener, (event) => seen.push(event), threadsafe);
    assert.equal(await job_join(job_start(listener, 50)), (50 * 51) / 2);
    assert.deepEqual(
      seen,
      Array.from({ length: 50 }, (_, at) => ({ index: at, weight: at + 0.5, label: `event ${at}` })),
    );
    assert.equal(await job_run(listener, 1), 51);
    listener.close();
  },

  async "thread-safe: many threads at once, each calling C again"(context) {
    const { job_run } = bind(context, jobs);
    const { str_after } = bind(context, { str_after: { args: [c.string, c.int], returns: c.string } });
    const listener = context.api.callback(Listener, ({ label }) => Number(str_after(label, 6)), threadsafe);
    assert.deepEqual(await Promise.all(Array.from({ length: 8 }, () => job_run(listener, 30))), Array(8).fill(435));
    listener.close();
  },

  "thread-safe: may be called on this thread too"(context) {
    const Unary = c.fn({ args: [c.int], returns: c.int });
    const twice = context.api.callback(Unary, (value) => value * 2, threadsafe);
    assert.equal(bind(context, { cb_apply: { args: [Unary, c.int], returns: c.int } }).cb_apply(twice, 4), 8);
    twice.close();
  },

  async "thread-safe: an error rejects the async call that led to it"(context) {
    const { job_run } = bind(context, jobs);
    const failing = (): never => assert.fail("from the listener");
    const listener = context.api.callback(Listener, failing, threadsafe);
    await assert.rejects(job_run(listener, 2), /from the listener/);
    await assert.rejects(job_run(failing, 2), /from the listener/);
    assert.equal(await job_run(({ index }) => index, 4), 6);
    listener.close();
  },

  "a callback that is not thread-safe gives another thread a zero, and the call throws"(context) {
    let runs = 0;
    const message = /job_run_blocking: a callback was called from another thread.*threadsafe: true/;
    const { job_run_blocking } = bind(context, jobs);
    const kept = context.api.callback(Listener, () => ++runs);
    for (const listener of [() => ++runs, kept]) assert.throws(() => job_run_blocking(listener, 3), message);
    kept.close();
    assert.equal(runs, 0);
  },

  async "thread-safe: closed while a thread calls, from outside and from inside"(context) {
    const { job_start, job_stop } = bind(context, jobs);
    for (const isFromInside of [false, true]) {
      let runs = 0;
      const counting = (): number => {
        if (++runs === 5 && isFromInside) listener.close();
        return 1;
      };
      const listener = context.api.callback(Listener, counting, threadsafe);
      const job = job_start(listener, FOREVER);
      await until(context, "it has run five times", () => runs >= 5);
      listener.close();
      assert.equal(job_stop(job), runs);
    }
  },

  async "thread-safe: a thread is cancelled while it waits for the callback"(context) {
    if (context.target.os === "windows") context.notRun("Windows cannot cancel a thread");
    const { job_start, job_join, job_run } = bind(context, jobs);
    const { job_cancel } = bind(context, { job_cancel: { args: [c.address] } });
    let job: bigint | null = null;
    const cancelling = (): number => {
      job_cancel(job);
      // Time for the thread to act on that, if it could.
      for (const end = performance.now() + 5; performance.now() < end; );
      return 0;
    };
    const listener = context.api.callback(Listener, cancelling, threadsafe);
    for (let round = 0; round < 5; round++) {
      job = job_start(listener, FOREVER);
      assert.equal(await job_join(job), 0);
    }
    listener.close();
    assert.equal(await job_run(({ index }) => index, 4), 6);
  },

  async "thread-safe: the library is closed while its thread calls"(context) {
    for (const route of ["itself", "its address", "a Block"] as const) {
      // A copy, which nothing else keeps loaded.
      const path = join(context.folder(), `${route}-${basename(context.library)}`);
      copyFileSync(context.library, path);
      const library = context.api.dlopen(path, jobs);
      let runs = 0;
      const listener = context.api.callback(Listener, () => ++runs, threadsafe);
      const block = route === "a Block" ? context.api.alloc(Listener, listener) : undefined;
      if (block) library.symbols.job_start_from(block, 20);
      else library.symbols.job_start(route === "itself" ? listener : listener.address, 20);
      library.close();
      await until(context, `the thread that was given ${route} is done`, () => runs === 20);
      await setTimeout(1);
      block?.free();
      listener.close();
    }
  },
});

const manySubscriptions: Case = {
  name: "thread-safe: subscribed, closed and joined many times, with no turn of the event loop",
  timeoutMs: 120_000,
  run(context) {
    const { job_start, job_stop } = bind(context, jobs);
    const { job_await_call } = bind(context, { job_await_call: { args: [c.address] } });
    // More than a Windows pipe holds, if each round rang the doorbell.
    const rounds = Math.ceil((context.target.os === "windows" ? 5000 : 500) / Math.max(context.slowdown / 4, 1));
    for (let round = 0; round < rounds; round++) {
      const listener = context.api.callback(Listener, () => 1, threadsafe);
      const job = job_start(listener, 1);
      job_await_call(job);
      listener.close();
      assert.equal(job_stop(job), 0);
    }
  },
};

export const foreignThreadCases: readonly Case[] = [...quickCases, manySubscriptions];
