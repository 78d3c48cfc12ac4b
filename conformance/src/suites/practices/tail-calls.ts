// Callbacks that ask for a C function to be called in their place.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";

const Unary = c.fn({ args: [c.int], returns: c.int });
const Triple = c.struct("Triple", { first: c.i64, second: c.i64, third: c.i64 });
const table = {
  leave_protected: { args: [Unary, c.int], returns: c.int },
  leave_message: { returns: c.string },
  leave_went_on: { returns: c.int },
  leave_set_handler: { args: [Unary] },
  leave_raise: { args: [c.string, c.double], returns: c.int },
  leave_raise_after: { args: [c.string, c.int], returns: c.int },
  leave_raise_wide: { args: [c.int, c.int, c.int, c.int, c.int, c.int, c.int, c.int, c.int, c.string], returns: c.int },
  leave_reverse: { args: [Triple], returns: Triple },
  leave_make_triple: { args: [c.fn({ args: [c.int], returns: Triple }), c.int], returns: Triple },
  cb_apply: { args: [Unary, c.int], returns: c.int },
  cb_visit: { args: [c.fn({ args: [c.address, c.int] }), c.address, c.int] },
} as const;

export const tailCallCases = named({
  "tail calls: longjmp crosses no JavaScript"(context) {
    const { tailCall } = context.api;
    const { leave_protected, leave_message, leave_went_on, leave_raise, leave_raise_wide } = bind(context, table);
    let finished = 0;
    const raising = (value: number): number => {
      try {
        return value % 2
          ? tailCall(leave_raise, `odd ${value}`, 1.5)
          : tailCall(leave_raise_wide, 1, 2, 3, 4, 5, 6, 7, 8, 9, `even ${value}`);
      } finally {
        finished++;
      }
    };
    const rounds = Math.ceil(2000 / context.slowdown);
    leave_went_on();
    for (let value = 0; value < rounds; value++) {
      assert.equal(leave_protected(raising, value), -1);
      assert.equal(leave_message(), value % 2 ? `odd ${value} 15` : `even ${value} 2850`);
    }
    assert.deepEqual([finished, leave_went_on()], [rounds, 0]);
  },

  "tail calls: one that returns gives C its result"(context) {
    const { tailCall } = context.api;
    const { cb_apply, cb_visit, leave_make_triple, leave_reverse } = bind(context, table);
    const seen: number[] = [];
    const note = (value: number): number => seen.push(value) * 100;
    assert.equal(
      cb_apply((value) => tailCall(cb_apply, note, value + 1), 6),
      100,
    );
    cb_visit((_, index) => tailCall(cb_apply, note, index), null, 2);
    assert.deepEqual(seen, [7, 0, 1]);
    const made = leave_make_triple((first) => tailCall(leave_reverse, { first, second: 2, third: 3 }), 1);
    assert.deepEqual(made, { first: 3n, second: 2n, third: 1n });
  },

  "tail calls: the arguments outlast other tail calls that nest in it"(context) {
    const { tailCall, callback } = context.api;
    const { leave_protected, leave_message, leave_set_handler, leave_raise, leave_raise_after } = bind(context, table);
    const inner = (): number => tailCall(leave_raise, "inner text", 0);
    const handler = callback(Unary, (code) => code + leave_protected(inner, 0) + leave_protected(inner, 0));
    leave_set_handler(handler);
    assert.equal(
      leave_protected(() => tailCall(leave_raise_after, "outer text", 9), 0),
      -1,
    );
    assert.equal(leave_message(), "outer text 70");
    handler.close();
  },

  async "tail calls: on the thread of an async call, also after a promise"(context) {
    const { tailCall, callback } = context.api;
    const { leave_raise, leave_message } = bind(context, table);
    const { leave_protected } = bind(context, { leave_protected: { ...table.leave_protected, async: true } });
    const later = callback(Unary, async (value) => tailCall(leave_raise, "later", await value), { threadsafe: true });
    assert.deepEqual([await leave_protected(later, 2), leave_message()], [-1, "later 20"]);
    later.close();
    assert.deepEqual(
      [await leave_protected(() => tailCall(leave_raise, "now", 1), 0), leave_message()],
      [-1, "now 10"],
    );
  },

  "tail calls: wrong ones are refused"(context) {
    const { tailCall } = context.api;
    const { cb_apply, leave_raise, leave_message } = bind(context, table);
    const { later, writing, large } = bind(context, {
      later: { ...table.leave_raise, symbol: "leave_raise", async: true },
      writing: { symbol: "own_same", args: [c.out(c.int)], returns: c.int },
      large: { symbol: "own_same", args: Array(30).fill(c.i64), returns: c.int },
    });
    const refusals: [() => unknown, RegExp][] = [
      [() => tailCall(Math.abs, 1), /tailCall: expected a function that is bound to C/],
      [() => tailCall(later, "", 0), /tailCall to later: an async function cannot/],
      [() => tailCall(writing, {}), /tailCall to writing: nothing would read args\[0\] back/],
      [() => tailCall(large), /tailCall to large: its stack arguments take more than the limit of 128 bytes/],
      [() => tailCall(leave_message), /tailCall to leave_message: it returns pointer, and the callback i32/],
      [() => tailCall(leave_raise, "text", "1" as never), /tailCall to leave_raise args\[1\]: expected number/],
    ];
    for (const [ask, message] of refusals) assert.throws(() => cb_apply(ask as () => number, 0), message);
  },
});
