// Function pointers in both directions, on the calling thread.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

const Unary = c.fn({ args: [c.int], returns: c.int });
const Fold = c.struct("Fold", { combine: c.fn({ args: [c.int, c.int], returns: c.int }), start: c.int });
const table = {
  cb_apply: { args: [Unary, c.int], returns: c.int },
  cb_last_result: { returns: c.int },
  cb_subtraction: { returns: Fold },
  cb_is_subtraction: { args: [c.ptr(Fold)], returns: c.int },
  cb_fold: { args: [c.ptr(Fold), c.ptr(c.array(c.int, { arg: 2 })), c.int], returns: c.int },
  cb_around: { args: [c.string, c.out(c.chars({ arg: 2 })), c.int, c.fn({})] },
  cb_store: { args: [c.fn({ args: [c.address], returns: c.int }), c.address] },
  cb_fire: { returns: c.int },
} as const;

function failing(error: unknown): () => never {
  return () => {
    throw error;
  };
}

function nested(context: CaseContext, depth: number): string {
  const copy = { value: "" };
  let inner = "";
  bind(context, table).cb_around(`level ${depth}`, copy, 16, () => {
    inner = depth > 0 ? nested(context, depth - 1) : "";
  });
  return copy.value + inner;
}

export const functionPointerCases = named({
  "function pointers: as parameters"(context) {
    const { cb_apply } = bind(context, table);
    assert.deepEqual([cb_apply((value) => value * 2, 21), cb_apply(null, 0)], [42, -1]);
    assert.throws(() => cb_apply("f" as never, 0), /cb_apply args\[0\]: expected a function/);
    const other = context.api.callback(c.fn({ args: [c.double] }), () => {});
    assert.throws(() => cb_apply(other as never, 0), /cb_apply args\[0\]: expected a function \(i32\) => i32, got a/);
    other.close();
  },

  "function pointers: as members, in both directions"(context) {
    const { cb_fold, cb_subtraction, cb_is_subtraction } = bind(context, table);
    assert.equal(cb_fold({ combine: (left, right) => left * right, start: 2 }, [3, 4], 2), 24);
    const subtraction = cb_subtraction();
    assert.equal(subtraction.combine?.(5, 7), -2);
    assert.deepEqual([cb_fold(subtraction, [1, 2], 2), cb_is_subtraction(subtraction)], [97, 1]);
    const kept = context.api.alloc(Fold, { combine: Math.max, start: 0 });
    assert.equal(cb_fold(kept, [4, 9, 2], 3), 9);
    kept.free();
  },

  "function pointers: bound by address"(context) {
    const library = context.api.dlopen(context.library, {});
    const same = context.api.functionAt(library.addressOf("rec_same32"), { args: [c.u32], returns: c.u32 });
    assert.deepEqual([same(7), library.addressOf("absent")], [7, null]);
    assert.throws(() => context.api.functionAt(null, {}), /the address is NULL/);
  },

  async "callbacks: a function lasts for the call, and a callback until it is closed"(context) {
    const { cb_store, cb_fire } = bind(context, table);
    const warned = new Promise<Error>((resolve) => process.once("warning", resolve));
    cb_store(() => 1, null);
    assert.equal(cb_fire(), 0);
    assert.match(
      (await warned).message,
      /^cb_store args\[0\]: C called a function after the call that it was passed to/,
    );
    // An async call lends its function in another way.
    const { later } = bind(context, { later: { ...table.cb_store, symbol: "cb_store", async: true } });
    const warnedAgain = new Promise<Error>((resolve) => process.once("warning", resolve));
    await later(() => 1, null);
    assert.equal(cb_fire(), 0);
    assert.match((await warnedAgain).message, /^later args\[0\]: /);
    const kept = context.api.callback(table.cb_store.args[0], () => 2);
    cb_store(kept, null);
    await context.collectGarbage();
    assert.equal(cb_fire(), 2);
    kept.close();
    kept.close();
    assert.equal(cb_fire(), 0);
    assert.throws(() => cb_store(kept, null), /cb_store args\[0\]: use after close/);
  },

  "callbacks: a closed one gives a zero for ever, however many follow it"(context) {
    const { cb_store, cb_fire } = bind(context, table);
    const closed = context.api.callback(table.cb_store.args[0], () => 1);
    const addresses = new Set([closed.address]);
    cb_store(closed, null);
    closed.close();
    for (let round = 0; round < 10_000; round++) {
      const later = context.api.callback(table.cb_store.args[0], () => 2);
      addresses.add(later.address);
      assert.equal(cb_fire(), 0);
      later.close();
    }
    assert.equal(addresses.size, 10_001);
  },

  "callbacks: a plain function that C kept gives a zero for the next 4,096 of its type, and never runs another type"(
    context,
  ) {
    const Kept = c.fn({ args: [c.i16], returns: c.int });
    const { cb_store, own_same } = bind(context, {
      cb_store: { args: [Kept, c.address] },
      own_same: { args: [Kept], returns: c.address },
    });
    const { cb_fire_during } = bind(context, { cb_fire_during: { args: [Kept], returns: c.int } });
    const { other } = bind(context, { other: { symbol: "cb_fire_during", args: [Unary], returns: c.int } });
    cb_store(() => 1, null);
    for (let round = 0; round < 4096; round++)
      assert.equal(
        cb_fire_during(() => 2),
        0,
      );
    for (let round = 0; round < 10_000; round++)
      assert.equal(
        other(() => 3),
        0,
      );
    // Pointers are used again in the end, or a loop that passes plain functions would leak.
    const addresses = new Set(Array.from({ length: 10_000 }, () => own_same(() => 4)));
    assert(addresses.size < 5000, `${addresses.size} pointers`);
  },

  "callbacks: one that throws gives C a zero, and the call rethrows"(context) {
    const { cb_apply, cb_last_result, cb_store, cb_fire } = bind(context, table);
    for (const thrown of [new SyntaxError("mine"), "text", undefined]) {
      cb_apply(() => 5, 0);
      assert.throws(
        () => cb_apply(failing(thrown), 0),
        (error) => error === thrown,
      );
      assert.equal(cb_last_result(), 0);
    }
    assert.throws(() => cb_apply(() => 2 ** 31, 0), /callback.* result: 2147483648 is out of range/);
    const kept = context.api.callback(table.cb_store.args[0], failing(new Error("from a kept one")));
    cb_store(kept, null);
    assert.throws(() => cb_fire(), /from a kept one/);
    kept.close();
  },

  "callbacks: an inner call's error stays with the inner call"(context) {
    const { cb_apply, cb_fold } = bind(context, table);
    const recovering = (): number => {
      assert.throws(() => cb_apply(failing(new Error("inner")), 0), /inner/);
      return 3;
    };
    assert.equal(cb_apply(recovering, 0), 3);
    const inner: number[] = [];
    const combine = (_: number, right: number): number => {
      inner.push(cb_apply((value) => value, right));
      throw new Error(`run ${right}`);
    };
    assert.throws(() => cb_fold({ combine, start: 0 }, [1, 2], 2), /run 1/);
    assert.deepEqual(inner, [1, 2]);
  },

  "callbacks: calls nest without harming the outer call's memory"(context) {
    assert.equal(nested(context, 20), Array.from({ length: 21 }, (_, at) => `>level ${20 - at}`).join(""));
  },

  "callbacks: out parameters and a result that is text"(context) {
    const Ask = c.fn({ args: [c.out(c.chars({ arg: 1 })), c.int, c.inout(c.int)], returns: c.string });
    const { cb_ask } = bind(context, { cb_ask: { args: [Ask], returns: c.string } });
    const answering = (text: string): string | null =>
      cb_ask((buffer, capacity, number) => {
        buffer.value = text;
        number.value += capacity;
        return "done";
      });
    assert.equal(answering("1234567"), "1234567 # 28 done");
    assert.throws(() => answering("12345678"), /args\[0\]: the text and its terminator do not fit in C's 8 bytes/);
  },

  "callbacks: text that changes hands both ways"(context) {
    const Owned = c.owned(c.string, countedHeap(context));
    const { cb_trade } = bind(context, {
      cb_trade: { args: [c.fn({ args: [Owned], returns: Owned })], returns: c.int },
    });
    assert.equal(
      cb_trade((text) => `${text} and back`),
      15,
    );
    assert.throws(() => cb_trade(failing(new Error("no deal"))), /no deal/);
  },
});
