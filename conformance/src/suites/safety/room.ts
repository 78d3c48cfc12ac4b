// C never gets memory in which a write goes unnoticed, or harms anything else.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";

const NO_ROOM = /count_fill args\[0\].*C wrote to a buffer that has no room/;

function filling(
  context: CaseContext,
  values: c.Type,
  async = false,
): (values: unknown, count: { value: number } | Int32Array | null, wanted: number, other: string | null) => unknown {
  return bind(context, { count_fill: { args: [values, c.out(c.int), c.int, c.string], returns: c.int, async } })
    .count_fill;
}

export const roomCases = named({
  async "room: a write to an empty buffer is an error, and harms nothing"(context) {
    using block = context.api.alloc(c.array(c.int), []);
    const empties: [c.Type, () => unknown][] = [
      [c.out(c.array(c.int)), () => []],
      [c.inout(c.array(c.int)), () => []],
      [c.out(c.array(c.int, { arg: 1 })), () => []],
      [c.out(c.array(c.int)), () => new Int32Array(0)],
      [c.out(c.array(c.int)), () => block],
      [c.address, () => new ArrayBuffer(0)],
      [c.address, () => block],
      [c.ref(c.int), () => block],
      // Cut down by an earlier call, which gave a smaller count.
      [c.out(c.array(c.int, { arg: 1 })), () => [0]],
    ];
    for (const [type, empty] of empties) {
      const [now, later, count] = [filling(context, type), filling(context, type, true), { value: -1 }];
      assert.throws(() => now(empty(), count, 50_000, "beside it"), NO_ROOM);
      await assert.rejects(later(empty(), count, 50_000, "beside it") as Promise<unknown>, NO_ROOM);
      assert.equal(count.value, -1);
      assert.equal(now(empty(), count, 0, "beside it"), 9);
    }
  },

  "room: a write to an empty buffer that a Block points to is an error"(context) {
    const Two = c.struct("Two", { values: c.ptr(c.array(c.int)), other: c.ptr(c.array(c.int)) });
    const { count_fill_behind } = bind(context, { count_fill_behind: { args: [c.ptr(Two), c.int] } });
    for (const values of [[], new Int32Array(0)]) {
      using block = context.api.alloc(Two, {});
      block.assign({ values, other: [] });
      count_fill_behind(block, 0);
      assert.throws(() => count_fill_behind(block, 50_000), /C wrote to a buffer that has no room/);
      block.view.other = [7];
      assert.deepEqual(block.read(), { values: [], other: [7] });
      block.view.values = [0, 0];
      count_fill_behind(block, 2);
      assert.deepEqual(block.view.values, [1, 2]);
    }
  },

  "room: an out object that cannot be assigned is refused before C runs"(context) {
    const One = c.struct("One", { value: c.int });
    const seen = Int32Array.of(-1);
    for (const [type, given] of [
      [One, Object.freeze({ value: 0 })],
      [One, Object.seal({})],
      [c.int, Object.freeze({ value: 0 })],
      [c.array(c.int, 1), Object.freeze([0])],
      [c.array(c.int), Object.freeze([0])],
      [c.chars(8), Object.freeze({ value: "" })],
    ] as [c.Type, object][]) {
      assert.throws(() => filling(context, c.out(type))(given, seen, 1, null), /args\[0\].*the object is frozen/);
    }
    assert.equal(seen[0], -1);
    const sealed = Object.seal({ value: 0 });
    filling(context, c.out(One))(sealed, seen, 1, null);
    assert.equal(sealed.value, 1);
  },

  "room: a frozen object inside an out object is refused before C runs"(context) {
    const Pair = c.struct("Pair", { x: c.int, y: c.int });
    const Outer = c.struct("Outer", { kind: c.int, pair: Pair });
    const [pair, numbers, seen] = [Object.freeze({ x: 0, y: 0 }), Object.freeze([0, 0]), Int32Array.of(-1)];
    for (const [type, given] of [
      [Outer, { kind: 0, pair }],
      [Outer, { pair: Object.seal({ x: 0 }) }],
      [c.struct("Deep", { outer: Outer }), { outer: { kind: 0, pair } }],
      [c.struct("Inline", { numbers: c.array(c.int, 2) }), { numbers }],
      [c.struct("Short", { numbers: c.array(c.int, 3) }), { numbers }],
      [c.struct("Long", { numbers: c.array(c.int, 20) }), { numbers: Object.freeze(Array(20).fill(0)) }],
      [c.struct("Behind", { n: c.int, numbers: c.ptr(c.array(c.int, "n")) }), { n: 2, numbers }],
      [c.struct("Linked", { kind: c.int, pair: c.ptr(Pair) }), { kind: 0, pair }],
      [c.array(Pair), [{ x: 0, y: 0 }, pair]],
      [c.array(Pair, 2), [{ x: 0, y: 0 }, pair]],
      [c.array(c.int, 2), Object.seal([])],
    ] as [c.Type, object][]) {
      for (const passed of [c.out(type), c.inout(type)])
        assert.throws(() => filling(context, passed)(given, seen, 0, null), /args\[0\].*the object is frozen/);
    }
    assert.equal(seen[0], -1);
    const fixed = Object.freeze({ pair: { x: 0, y: 0 } });
    filling(context, c.inout(c.struct("Fixed", { pair: Pair })))(fixed, null, 2, null);
    assert.deepEqual(fixed, { pair: { x: 1, y: 2 } });
  },

  "room: a typed array must have elements that the pointer can point to"(context) {
    const fill = filling(context, c.ref(c.int));
    for (const right of [new Int32Array(2), new Uint32Array(2), new Uint8Array(8), new DataView(new ArrayBuffer(8))]) {
      fill(right, null, 2, null);
      assert.deepEqual([...new Int32Array(right.buffer)], [1, 2]);
    }
    for (const wrong of [new Float32Array(2), new Int16Array(4), new BigInt64Array(1)])
      assert.throws(
        () => fill(wrong, null, 2, null),
        /args\[0\]: the elements of this \w+ cannot be of type int: pass/,
      );
  },
});
