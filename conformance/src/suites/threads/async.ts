import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { c } from "@offsetof/layout-core";
import { BOOL, DWORD } from "@offsetof/layout-core/win32";
import { bind, named } from "../binding.ts";
import { jobs } from "./jobs.ts";

export const asyncCases = named({
  async "async: the event loop and the runtime's own threads stay free"(context) {
    const { gate_set, gate_pass } = bind(context, jobs);
    gate_set(0);
    const calls = Promise.all(Array.from({ length: 16 }, () => gate_pass(0, "ab", [], 0)));
    assert.equal(await Promise.race([calls, readFile(context.library).then(() => "read")]), "read");
    gate_set(1);
    assert.deepEqual(await calls, Array(16).fill({ value: 2, error: 0 }));
  },

  async "async: the arguments stay alive"(context) {
    const { gate_set, gate_pass } = bind(context, jobs);
    gate_set(0);
    const [block, copied] = [context.api.alloc(c.array(c.i32, 2), [1, 2]), [3, 4]];
    const calls = [
      gate_pass(0, "x".repeat(1000), new Int32Array(2 ** 18).fill(1), 2 ** 18),
      gate_pass(0, "", block, 2),
      gate_pass(0, "abc", copied, 2),
    ];
    block.free();
    await context.collectGarbage();
    const others = Array.from({ length: 4 }, () => new Int32Array(2 ** 18).fill(-7));
    gate_pass(0, "other text", others[0] ?? null, 0);
    gate_set(1);
    const sums = (await Promise.all(calls)).map(({ value }) => value);
    assert.deepEqual(
      [sums, copied],
      [
        [1000 + 2 ** 19, 6, 17],
        [6, 8],
      ],
    );
  },

  async "async: a thousand at once give a thousand answers, each with its own error code"(context) {
    const { gate_set, gate_pass } = bind(context, jobs);
    gate_set(0);
    const arrays = Array.from({ length: 1000 }, (_, at) => [at]);
    const calls = Promise.all(arrays.map((array, at) => gate_pass(at + 1, String(at), array, 1)));
    gate_set(1);
    assert.deepEqual(
      await calls,
      arrays.map((_, at) => ({ value: String(at).length + at * 2, error: at + 1 })),
    );
    assert.deepEqual(
      arrays,
      arrays.map((_, at) => [at * 2]),
    );
  },

  async "async: GetLastError, a plain result, and a bad argument"(context) {
    const { err_last, rec_same32 } = bind(context, {
      err_last: { args: [DWORD], returns: BOOL, win32Error: true, async: true },
      rec_same32: { args: [c.u32], returns: c.u32, async: true },
    });
    const outcomes = await Promise.all([err_last(5), err_last(0), rec_same32(9)]);
    assert.deepEqual(outcomes, [{ value: false, error: 5 }, { value: true, error: 0 }, 9]);
    await assert.rejects(rec_same32(-1), /rec_same32 args\[0\]: -1 is out of range/);
  },

  async "async: closing the library lets a running call finish"(context) {
    const { gate_set } = bind(context, jobs);
    const library = context.api.dlopen(context.library, jobs);
    gate_set(0);
    const running = library.symbols.gate_pass(0, "abc", null, 0);
    library.close();
    await assert.rejects(library.symbols.gate_pass(0, "", null, 0), /gate_pass: call after close\(\)/);
    gate_set(1);
    assert.equal((await running).value, 3);
  },
});
