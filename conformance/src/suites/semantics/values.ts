// How values are written and read.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { MYPERSON3 } from "@offsetof/layout-core/canonical/interop";
import type { CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

/** The bytes that C finds behind a pointer to a value, in memory that an earlier call has left dirty. */
function bytesOf<T extends c.Type>(context: CaseContext, type: T, value: c.Input<T>): string | null {
  const { rec_bytes, soil } = bind(context, {
    rec_bytes: { args: [c.ptr(type as c.Type), c.int], returns: c.string },
    soil: { symbol: "own_same", args: [c.string] },
  });
  soil("\x7f".repeat(4000));
  return rec_bytes(value, context.api.sizeOf(type, context.target));
}

function through<T extends c.Type>(context: CaseContext, type: T, value: c.Input<T>): unknown {
  return bind(context, { rec_same64: { args: [type as c.Type], returns: type } }).rec_same64(value);
}

const NumberUnion = c.union("Number", { number: c.int, real: c.double });
const Notice = c.struct("Notice", {
  kind: c.int,
  handle: c.address,
  data: c.union("data", { text: c.string, code: c.int }),
});

export const valueCases = named({
  "wide integers are bigints, and asNumber never rounds"(context) {
    assert.deepEqual([through(context, c.u64, 5), through(context, c.i64, -(2n ** 63n))], [5n, -(2n ** 63n)]);
    assert.equal(through(context, c.asNumber(c.i64), 1 - 2 ** 53), 1 - 2 ** 53);
    assert.throws(() => through(context, c.u64, 2 ** 53), /rec_same64 args\[0\]: expected a bigint or a safe integer/);
    assert.throws(() => through(context, c.u64, -1n), /rec_same64 args\[0\]: -1n is out of range/);
    assert.throws(() => through(context, c.asNumber(c.u64), 2n ** 53n), /rec_same64 result: .* is not a safe integer/);
  },

  "an address keeps all 64 bits"(context) {
    for (const address of [2n ** 64n - 1n, 2n ** 63n + 1n, 1n, null]) {
      assert.equal(through(context, c.address, address), address);
    }
  },

  "an enum is a number unless it is wide, and a typedef is its type"(context) {
    const Small = c.enum("Small", { A: -1, B: 1 });
    assert.equal(through(context, Small, Small.values.A), -1);
    assert.equal(through(context, c.enum("Based", { A: 1 }, { base: c.u64 }), 1), 1n);
    assert.equal(through(context, c.typedef("Id", c.u64), 2n), 2n);
  },

  "a long double is rounded as C rounds it"(context) {
    const { rec_third } = bind(context, { rec_third: { args: [c.inout(c.longdouble), c.out(c.double)] } });
    const [third, rounded] = [{ value: 1 }, { value: 0 }];
    rec_third(third, rounded);
    assert.deepEqual([third.value, rounded.value], [1 / 3, 1 / 3]);
  },

  "an array is inline, and a typed array may be written"(context) {
    const Pair = c.struct("Pair", { values: c.array(c.u16, 2), bytes: c.bytes(2) });
    assert.equal(bytesOf(context, Pair, { values: Uint16Array.of(1, 2), bytes: Uint8Array.of(3, 4) }), "010002000304");
    assert.equal(bytesOf(context, Pair, { values: Int32Array.of(1) }), "010000000000");
    assert.throws(() => bytesOf(context, Pair, { values: [1, 2, 3] }), /Pair\.values: 3 elements do not fit in 2/);
    assert.throws(() => bytesOf(context, Pair, { values: Int32Array.of(-1) }), /Pair\.values\[0\]: -1 is out of range/);
    assert.throws(() => bind(context, { own_same: { args: [c.array(c.int, 2)] } }), /own_same args\[0\].*c\.ptr/);
  },

  "explicit offsets may overlap, and anonymous members are lifted"(context) {
    const Word = c.struct("Word", { all: c.u32, high: c.member(c.u16, { offset: 2 }) });
    assert.deepEqual(through(context, Word, { all: 0x11223344 }), { all: 0x11223344, high: 0x1122 });
    const inner = c.member(c.struct("Inner", { x: c.u8 }), { anonymous: true });
    const gap = c.member(c.u8, { bits: 4, anonymous: true });
    const Lifted = c.struct("Lifted", {
      inner,
      gap,
      top: c.bits(c.u8, 4),
      stop: c.bits(c.u8, 0),
      last: c.bits(c.u8, 1),
    });
    assert.equal(bytesOf(context, Lifted, { x: 9, top: 15, last: 1 }), "09f001");
  },

  "padding and members left out are zeros, and a typo is refused"(context) {
    const Padded = c.struct("Padded", { tag: c.u8, value: c.u32, tail: c.u8 });
    const complete = { tag: 1, value: 2, tail: 3, extra: "ignored" };
    assert.equal(bytesOf(context, Padded, complete), "010000000200000003000000");
    assert.equal(bytesOf(context, Padded, { tail: 3 }), "000000000000000003000000");
    const misspelt = { tag: 1, valeu: 2, tail: 3 };
    assert.throws(() => bytesOf(context, Padded, misspelt), /rec_bytes args\[0\]: Padded: unknown member "valeu"/);
  },

  "a wrong value is refused with its path"(context) {
    const wrong = { person: { first: "John", last: 42 as never }, age: 27 };
    const message = "rec_bytes args[0]: MYPERSON3.person.last: expected string or null, got 42";
    assert.throws(() => bytesOf(context, MYPERSON3, wrong), { name: "TypeError", message });
    assert.throws(() => bytesOf(context, MYPERSON3, { age: 2 ** 31 }), /RangeError: .*MYPERSON3\.age: .* out of range/);
    assert.throws(() => bytesOf(context, MYPERSON3, { age: 1.5 }), /MYPERSON3\.age: expected an integer/);
  },

  "a union is written with exactly one member"(context) {
    assert.equal(bytesOf(context, NumberUnion, { number: 1 }), "0100000000000000");
    assert.throws(() => bytesOf(context, NumberUnion, { number: 1, real: 2 }), /Number: .*exactly one member/);
    assert.throws(() => bytesOf(context, NumberUnion, {} as never), /Number: .*exactly one member/);
  },

  "a union that was read can be written back, but not followed into a finished call"(context) {
    const { rec_notice, rec_notice_code } = bind(context, {
      rec_notice: { args: [c.string], returns: Notice },
      rec_notice_code: { args: [c.ptr(Notice)], returns: c.int },
    });
    assert.equal(rec_notice_code(rec_notice(null)), 7);
    for (const text of ["borrowed", "x".repeat(2_000_000)]) {
      assert.throws(() => rec_notice(text).data.text, /data\.text: it points into the memory of a finished call/);
    }
  },

  "a union with a tag beside it is read at once, and may own memory"(context) {
    const as = c.union("as", { number: c.int, text: c.owned(c.string, countedHeap(context)) });
    const Variant = c.struct("Variant", { kind: c.int, as: c.tagged(as, "kind", { number: 1, text: 2 }) });
    const { own_variant } = bind(context, { own_variant: { args: [c.int], returns: Variant } });
    assert.deepEqual(own_variant(1), { kind: 1, as: { number: 7 } });
    assert.deepEqual(own_variant(2), { kind: 2, as: { text: "seven" } });
    assert.throws(() => own_variant(3), /own_variant result: Variant\.as: the tag 3 selects no member/);
    const Untagged = c.struct("Variant", { kind: c.int, as });
    assert.throws(
      () => bind(context, { own_variant: { returns: Untagged } }),
      /only a union with a tag may hold owned/,
    );
  },

  "a union with its tag in a parameter"(context) {
    const Tagged = c.tagged(NumberUnion, { arg: 0 }, { number: 1, real: 2 });
    const { rec_number } = bind(context, { rec_number: { args: [c.int, c.inout(Tagged)] } });
    const [whole, real] = [{ number: 1 }, { real: 1 }];
    rec_number(1, whole);
    rec_number(2, real);
    assert.deepEqual([whole, real], [{ number: 2 }, { real: 1.5 }]);
    assert.throws(() => rec_number(2, whole), /rec_number args\[1\]: Number: the tag 2 selects real, but number is/);
  },
});
