// The threads and stacks on which C runs, as a library with thread-local state sees them.
import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Library, LibraryOptions } from "@offsetof/adapter-node";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind, named, until } from "../binding.ts";
import { jobs } from "./jobs.ts";

const table = {
  state_set_up: {},
  state_count: { args: [c.int], returns: c.int, async: true },
  state_threads: { returns: c.int },
  state_end_thread: { async: true },
} as const;

/** A copy of the library, which has state of its own and which nothing else keeps loaded. */
function copyOf(context: CaseContext): string {
  const path = join(context.folder(), `copy-${basename(context.library)}`);
  copyFileSync(context.library, path);
  return path;
}

function open(context: CaseContext, path = copyOf(context), options: LibraryOptions = {}): Library<typeof table> {
  const library = context.api.dlopen(path, table, options);
  library.symbols.state_set_up();
  return library;
}

export const threadStateCases = named({
  async "stack: C runs on its thread's own, in any kind of call"(context) {
    const signature = { symbol: "stack_is_own", returns: c.int } as const;
    const { now, capturing, later, cb_apply } = bind(context, {
      now: signature,
      capturing: { ...signature, errno: true },
      later: { ...signature, async: true },
      cb_apply: { args: [c.fn({ args: [c.int], returns: c.int }), c.int], returns: c.int },
    });
    assert.deepEqual([now(), capturing(), await later(), cb_apply(() => now(), 0)], [1, 1, 1, 1]);
    if (context.target.os !== "windows") return;
    const { stack_walk } = bind(context, { stack_walk: { returns: c.int, async: true } });
    // Windows must be able to unwind through our three routines: invoke, capture and run.
    assert.equal(await stack_walk(), 3);
  },

  "a library that flushes subnormal numbers to zero harms neither calls nor JavaScript"(context) {
    const text = { args: [c.string, c.int], returns: c.string } as const;
    const symbols = bind(context, { state_flush_subnormals: {} });
    const least = new Float64Array(Uint32Array.of(1, 0).buffer);
    const isFlushing = (): boolean => (least[0] as number) * 2 === 0;
    symbols.state_flush_subnormals();
    assert(isFlushing());
    bind(context, {});
    assert(!isFlushing(), "after a library is loaded");
    const library = context.api.dlopen(context.library, {});
    const { own_same } = bind(context, { own_same: { args: [c.ptr(c.int)], returns: c.ptr(c.int), errno: true } });
    symbols.state_flush_subnormals();
    assert.equal(own_same(7), 7);
    assert.equal(context.api.functionAt(library.addressOf("str_after"), text)("abc", 1), "bc");
    bind(context, {});
  },

  async "async: a thread is kept for the next call, and ends when it is idle"(context) {
    const library = open(context);
    const { state_count, state_threads } = library.symbols;
    let most = 0;
    for (let round = 0; round < 20; round++) most = Math.max(most, await state_count(0));
    assert(most > 1, "each call had a new thread");
    await Promise.all(Array.from({ length: 8 }, () => state_count(1)));
    await until(context, "the threads have ended", () => state_threads() === 0);
    assert.equal(await state_count(0), 1);
    library.close();
  },

  async "async: close() while threads have the library's thread-local state"(context) {
    for (const isRunning of [false, true]) {
      const library = open(context);
      const calls = Promise.all(Array.from({ length: 4 }, () => library.symbols.state_count(1)));
      if (!isRunning) await calls;
      library.close();
      assert.deepEqual(await calls, [1, 1, 1, 1]);
    }
    // A thread that had outlived the library would have crashed by now: an idle one ends after a second.
    await setTimeout(1200);
  },

  async "serial: calls run in order, on one thread that outlasts a pause and ends with the library"(context) {
    const path = copyOf(context);
    const library = open(context, path, { serial: true });
    const { state_count } = library.symbols;
    const settled: number[] = [];
    // The early calls are the slow ones.
    const calls = Array.from({ length: 50 }, (_, at) => state_count(Number(at < 5)));
    await assert.rejects(state_count("text" as never), /state_count args\[0\]/);
    await Promise.all(calls.map((call) => call.then((count) => settled.push(count))));
    const inOrder = Array.from({ length: 50 }, (_, at) => at + 1);
    assert.deepEqual([await Promise.all(calls), settled], [inOrder, inOrder]);
    await setTimeout(1200);
    const witness = context.api.dlopen(path, table);
    const last = [state_count(1), state_count(0)];
    library.close();
    assert.deepEqual(await Promise.all(last), [51, 52]);
    await until(context, "the thread has ended", () => witness.symbols.state_threads() === 0);
    witness.close();
  },

  async "serial: a call that blocks holds up only its own library"(context) {
    const { gate_set, job_run } = bind(context, jobs);
    const library = context.api.dlopen(context.library, jobs, { serial: true });
    let runs = 0;
    gate_set(0);
    const calls = Promise.all([library.symbols.gate_pass(0, "", null, 0), library.symbols.job_run(() => ++runs, 1)]);
    assert.deepEqual([await job_run(() => 7, 1), runs], [7, 0]);
    gate_set(1);
    assert.equal((await calls)[1], 1);
    library.close();
    assert.throws(() => context.api.dlopen(context.library, {}, { serial: 1 as never }), /dlopen: .*serial/);
  },

  async "async: C ends the thread, and the call rejects"(context) {
    const library = open(context);
    await assert.rejects(library.symbols.state_end_thread(), /state_end_thread: C ended or cancelled the thread/);
    assert.equal(await library.symbols.state_count(0), 1);
    library.close();
  },
});
