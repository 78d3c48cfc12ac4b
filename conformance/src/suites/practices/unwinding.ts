// Callbacks with `unwind: true`, which do not return to C when they throw.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

const unwind = { unwind: true };
const Handler = c.fn({ args: [c.int], returns: c.int });
const table = {
  leave_set_handler: { args: [Handler] },
  leave_went_on: { returns: c.int },
  leave_deep: { args: [c.int, c.int], returns: c.int },
  capturing: { symbol: "leave_deep", args: [c.int, c.int], returns: c.int, errno: true },
  leave_wide: { args: [c.int, c.int, c.int, c.int, c.int, c.int, c.int, c.int], returns: c.int },
  cb_apply: { args: [Handler, c.int], returns: c.int },
} as const;

function failUnlessPositive(code: number): number {
  if (code <= 0) throw new RangeError(`code ${code}`);
  return code;
}

export const unwindingCases = named({
  "unwind: C does not go on after a throw, in any kind of call"(context) {
    const { leave_set_handler, leave_went_on, leave_deep, capturing, leave_wide } = bind(context, table);
    const handler = context.api.callback(Handler, failUnlessPositive, unwind);
    leave_set_handler(handler);
    leave_went_on();
    for (let round = 0; round < 10_000 / context.slowdown; round++) {
      assert.throws(() => leave_deep(round % 5, -round - 1), { message: `code ${-round - 1}` });
    }
    assert.throws(() => capturing(2, 0), /code 0/);
    assert.throws(() => leave_wide(-1, -2, -3, -4, -5, -6, -7, -8), /code -204/);
    assert.equal(leave_went_on(), 0);
    assert.deepEqual([leave_deep(3, 7), capturing(0, 8), leave_wide(1, 2, 3, 4, 5, 6, 7, 8)], [7, 8, 204]);
    assert.equal(leave_went_on(), 3);
    handler.close();
    assert.deepEqual([leave_deep(0, -1), leave_went_on()], [0, 1]);
  },

  "unwind: it nests, and drops only the frames of the innermost call"(context) {
    const { leave_set_handler, leave_went_on, leave_deep, cb_apply } = bind(context, table);
    const seen: number[] = [];
    const descend = (level: number): number => {
      try {
        return level === 0 ? assert.fail("innermost") : leave_deep(1, level - 1);
      } catch (error) {
        seen.push(level);
        if (level < 3) throw error;
        return 30;
      }
    };
    const handler = context.api.callback(Handler, descend, unwind);
    leave_set_handler(handler);
    leave_went_on();
    assert.deepEqual([leave_deep(1, 5), seen, leave_went_on()], [30, [0, 1, 2, 3], 3]);

    // An outer call can still be unwound after inner ones have come and gone.
    const late = context.api.callback(Handler, (code) => failUnlessPositive(cb_apply((x) => x, code)), unwind);
    leave_set_handler(late);
    assert.throws(() => cb_apply((code) => leave_deep(0, code), -2), /code -2/);
    assert.equal(leave_went_on(), 0);
    for (const each of [handler, late]) each.close();
  },

  "unwind: the call lets go of its arguments, and leaves the caller's objects alone"(context) {
    const Owned = c.owned(c.string, countedHeap(context));
    const { leave_set_handler, leave_trading } = bind(context, {
      ...table,
      leave_trading: { args: [Owned, c.inout(c.int)], returns: Owned },
    });
    const handler = context.api.callback(Handler, failUnlessPositive, unwind);
    leave_set_handler(handler);
    const [box, block] = [{ value: 5 }, context.api.alloc(c.int)];
    for (const out of [box, block]) assert.throws(() => leave_trading("text", out), /code 0/);
    assert.deepEqual([box.value, block.read()], [5, 1]);
    block.free();
    handler.close();
  },

  "unwind: so does a wrong result, and a callback that has closed itself"(context) {
    const { leave_set_handler, leave_went_on, leave_deep } = bind(context, table);
    const closing = (code: number): number => {
      if (code === 0) handler.close();
      return 2 ** 40;
    };
    const handler = context.api.callback(Handler, closing, unwind);
    leave_set_handler(handler);
    leave_went_on();
    for (const code of [1, 0]) assert.throws(() => leave_deep(0, code), /callback closing result: .* out of range/);
    assert.equal(leave_went_on(), 0);
  },

  async "unwind: refused for other threads"(context) {
    const both = { unwind: true, threadsafe: true };
    assert.throws(() => context.api.callback(Handler, () => 0, both), /callback: a thread-safe callback cannot unwind/);
    const { cb_apply } = bind(context, { cb_apply: { ...table.cb_apply, async: true } });
    const handler = context.api.callback(Handler, () => 0, unwind);
    await assert.rejects(cb_apply(handler, 0), /cb_apply args\[0\]: .*unwind: true cannot be passed to an async call/);
    handler.close();
  },
});
