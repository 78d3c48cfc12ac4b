// Complex numbers, vectors, _Float16, long double, and numbers in a fixed byte order.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind, named } from "../binding.ts";

/** Ends the case if the library's compiler has left a function out, for want of its types. */
function expectBuilt(context: CaseContext, symbol: string, type: string): void {
  try {
    bind(context, { [symbol]: {} });
  } catch (error) {
    if (!String(error).includes(symbol)) throw error;
    context.notRun(`the compiler has no ${type}`);
  }
}

const Complex = c.complex(c.double);
const Four = c.vector(c.float, 4);
const Weigh = {
  args: [c.longdouble, c.int, c.fn({ args: [c.longdouble], returns: c.longdouble })],
  returns: c.longdouble,
} as const;

export const numberCases = named({
  "a complex number is { re, im }"(context) {
    expectBuilt(context, "num_turn", "_Complex");
    const { num_turn, num_add_twice } = bind(context, {
      num_turn: { args: [Complex], returns: Complex },
      num_add_twice: {
        args: [c.fn({ args: [c.complex(c.float)], returns: c.complex(c.longdouble) }), c.complex(c.float)],
        returns: c.complex(c.longdouble),
      },
    });
    assert.deepEqual(num_turn({ re: 0.1, im: 2 }), { re: -2, im: 0.1 });
    assert.deepEqual(num_turn({ re: Infinity }), { re: -0, im: Infinity });
    assert.deepEqual(
      num_add_twice(({ re, im }) => ({ re: im / 3, im: re }), { re: 1, im: 2 }),
      { re: 4 / 3, im: 2 },
    );
    assert.throws(() => num_turn(3 as never), /num_turn args\[0\]: complex<double>: expected an object, got 3/);
    assert.throws(() => num_turn({ real: 1 } as never), /unknown member "real": the members are re, im/);
    assert.throws(() => c.complex(c.string), /c\.complex: expected a number type/);
  },

  "complex numbers behind a pointer are objects, or a typed array of their parts"(context) {
    expectBuilt(context, "num_turn_all", "_Complex");
    const { num_turn_all } = bind(context, {
      num_turn_all: { args: [c.inout(c.array(Complex, { arg: 1 })), c.size_t] },
    });
    const [objects, parts] = [[{ re: 1, im: 2 }], Float64Array.of(1, 2, 3, 4)];
    num_turn_all(objects, 1);
    num_turn_all(parts, 2);
    assert.deepEqual([objects, [...parts]], [[{ re: -2, im: 1 }], [-2, 1, -4, 3]]);
    assert.throws(() => num_turn_all(parts, 3), /the buffer is too short: it has 32 bytes, and needs 48/);
  },

  "a vector is an array of exactly its length"(context) {
    expectBuilt(context, "num_scale", "vectors");
    const { num_scale, num_double } = bind(context, {
      num_scale: { args: [Four, c.float, c.fn({ args: [Four], returns: Four })], returns: Four },
      num_double: { args: [c.inout(Four)] },
    });
    assert.deepEqual(num_scale([1, 2, 3, 4], 2, null), [2, 4, 6, 8]);
    assert.deepEqual(
      num_scale(Float32Array.of(1, 2, 3, 4), 2, (lanes) => lanes.toReversed()),
      [8, 6, 4, 2],
    );
    const lanes = [1, 2, 3, 4];
    num_double(lanes);
    assert.deepEqual(lanes, [2, 4, 6, 8]);
    assert.throws(() => num_scale([1, 2, 3], 2, null), /num_scale args\[0\]: expected a vector of 4 elements, got 3/);
    assert.throws(() => num_scale([1, 2, 3, 4], 2, () => [1]), /expected a vector of 4 elements, got 1/);
    const floats = new Float32Array(8);
    assert.throws(() => [0, 1].map((at) => num_double(floats.subarray(at))), /the buffer is not aligned to 16 bytes/);
  },

  "a vector of over 16 bytes lays out, and is refused by value"(context) {
    const Eight = c.vector(c.float, 8);
    assert.equal(context.api.sizeOf(Eight, context.target), 32);
    assert.throws(
      () => bind(context, { own_same: { args: [Eight] } }),
      /own_same args\[0\]: a vector of 32 bytes .* compiler flags/,
    );
  },

  "a _Float16 is a number that is rounded to it"(context) {
    expectBuilt(context, "num_half_bits", "_Float16");
    const { num_half_bits, num_half_through } = bind(context, {
      num_half_bits: { args: [c.float16], returns: c.u16 },
      num_half_through: { args: [c.fn({ args: [c.float16], returns: c.float16 }), c.float16], returns: c.float16 },
    });
    assert.deepEqual(
      [1, -0, 0.1, 65504, 2 ** -24, -Infinity].map((half) => num_half_bits(half)),
      [0x3c00, 0x8000, 0x2e66, 0x7bff, 1, 0xfc00],
    );
    assert.equal(
      num_half_through((half) => half / 3, 1),
      0.333251953125,
    );
    assert.throws(() => num_half_bits(65520), /num_half_bits args\[0\]: 65520 is out of range for a _Float16/);
  },

  async "a long double crosses by value"(context) {
    const { num_weigh, later } = bind(context, {
      num_weigh: Weigh,
      later: { ...Weigh, symbol: "num_weigh", async: true },
    });
    assert.equal(num_weigh(0.1, 1, null), 0.1);
    assert.equal(
      num_weigh(1, 20, (value) => num_weigh(value, 3, null)),
      60,
    );
    assert.equal(await later(1, 20, (value) => value / 2), 10);
    assert.throws(() => num_weigh(1n as never, 1, null), /num_weigh args\[0\]: expected number, got 1n/);
  },

  "a callback that fails gives C a long double of zero, and leaves the x87's stack as it was"(context) {
    const { num_weigh } = bind(context, { num_weigh: Weigh });
    assert.throws(() => num_weigh(1, 20, () => assert.fail("no weight")), /no weight/);
    assert.equal(
      num_weigh(1.5, 20, (value) => value),
      30,
    );
  },

  "a number keeps its byte order, as a count too"(context) {
    const big = c.bigEndian(c.u16);
    const Packet = c.struct("Packet", { length: big, data: c.bytes("length") });
    const { num_sum_packet, num_fill_reversed, asBytes } = bind(context, {
      num_sum_packet: { args: [c.ptr(Packet)], returns: c.int },
      num_fill_reversed: { args: [c.out(c.bytes({ arg: 1 })), big], returns: big },
      asBytes: { symbol: "rec_bytes", args: [c.ptr(c.array(big, 2)), c.int], returns: c.string },
    });
    assert.equal(num_sum_packet({ data: Uint8Array.of(1, 2, 3) }), 6);
    const room = new Uint8Array(4);
    assert.deepEqual([num_fill_reversed(room, 3), [...room]], [3, [7, 7, 7, 0]]);
    assert.throws(() => num_fill_reversed(room, 256), /the buffer is too short: it has 4 bytes, and needs 256/);
    // A typed array has this machine's order, so it is converted and never lent.
    assert.equal(asBytes(Uint16Array.of(0x0102, 0x0304), 4), "01020304");
    assert.equal(
      bind(context, { rec_same64: { args: [c.littleEndian(c.u64)], returns: c.bigEndian(c.u64) } }).rec_same64(1),
      1n << 56n,
    );
    const { uncopied } = bind(context, { uncopied: { symbol: "rec_bytes", args: [c.ref(big), c.int] } });
    assert.throws(() => uncopied(Uint16Array.of(1) as never, 2), /uncopied args\[0\]: .*Uint16Array/);
    assert.throws(() => num_fill_reversed(room, -1), /num_fill_reversed args\[1\]: -1 is out of range/);
    assert.throws(() => c.bigEndian(Packet), /put c\.bigEndian around each number in it/);
  },
});
