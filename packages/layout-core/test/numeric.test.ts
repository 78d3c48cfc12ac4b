// Complex numbers, vectors, _Float16 and byte orders. The layout fuzzer compares their layouts and bytes with compilers'.
import { describe, expect, test } from "vitest";
import { alignOf, c, decode, encode, isBlittable, offsetOf, sizeOf, targets, view } from "../src/index.ts";

const linux = "x86_64-linux-gnu";
const hex = (type, value, target = linux) => Buffer.from(encode(type, value, target)).toString("hex");

describe("_Float16", () => {
  const from = (bits) => decode(c.float16, Uint8Array.of(bits & 0xff, bits >> 8), linux);
  const bitsOf = (value) => Buffer.from(encode(c.float16, value, linux)).readUInt16LE();

  test("every value comes back, and a number between two goes to the nearer, or else the even one", () => {
    const wrong = [];
    for (let bits = 0; bits < 0x7bff; bits++) {
      const middle = (from(bits) + from(bits + 1)) / 2;
      const got = [from(bits), -from(bits), middle * (1 - 2 ** -52), middle, middle * (1 + 2 ** -52)].map(bitsOf);
      if (String(got) !== String([bits, bits | 0x8000, bits, bits + (bits & 1), bits + 1])) wrong.push(bits);
    }
    expect(wrong).toEqual([]);
  });

  test("its ends", () => {
    expect([0x0001, 0x7bff, 0xfc00, 0x7c01].map(from)).toEqual([2 ** -24, 65504, -Infinity, Number.NaN]);
    expect([65519.99, Infinity, Number.NaN, 1e-300].map(bitsOf)).toEqual([0x7bff, 0x7c00, 0x7e00, 0]);
    for (const large of [65520, -1e300]) expect(() => bitsOf(large)).toThrow(/out of range for a _Float16/);
  });

  test("is refused where the compiler lacks it", () => {
    expect(() => sizeOf(c.float16, "s390x-linux-gnu")).toThrow(
      "float16 on s390x-linux-gnu: the compiler has no _Float16",
    );
  });
});

describe("a vector", () => {
  test("is aligned as its target's compiler has it", () => {
    const eight = c.vector(c.float, 8);
    expect([linux, "darwin-x64", "linux-arm64", "linux-arm"].map((target) => alignOf(eight, target))).toEqual([
      32, 16, 16, 8,
    ]);
    const Packed = c.struct("Packed", { a: c.u8, v: c.vector(c.float, 4) }, { pack: 1 });
    expect([linux, "win32-x64"].map((target) => offsetOf(Packed, "v", target))).toEqual([1, 16]);
  });

  test("of three is padded by clang, and refused elsewhere", () => {
    expect(hex(c.vector(c.u8, 3), [1, 2, 3], "darwin-arm64")).toBe("01020300");
    expect(() => sizeOf(c.vector(c.float, 3), linux)).toThrow(/vector<float, 3> on .* power of two, got 3: use 4/);
  });

  test("takes exactly its length, in a record too", () => {
    const Holder = c.struct("Holder", { v: c.vector(c.u8, 2) });
    expect(hex(Holder, { v: Uint8Array.of(1, 2) })).toBe("0102");
    for (const v of [[1], [1, 2, 3], Uint8Array.of(1)])
      expect(() => hex(Holder, { v })).toThrow(/Holder\.v: expected a vector of 2/);
  });

  test("is made of plain numbers", () => {
    expect(() => c.vector(c.float)).toThrow(/expected a number of elements from 1/);
    expect(() => c.vector(c.complex(c.float), 2)).toThrow(/expected a number type/);
    expect(() => sizeOf(c.vector(c.bool, 2), linux)).toThrow(/made of plain floats, or integers/);
    expect(() => sizeOf(c.vector(c.longdouble, 2), linux)).toThrow(/long double/);
    expect(() => sizeOf(c.vector(c.bigEndian(c.u16), 2), linux)).toThrow(/has the target's byte order/);
  });
});

test("views reach into complex numbers and vectors", () => {
  const Both = c.struct("Both", { z: c.complex(c.float16), v: c.vector(c.u8, 2), n: c.bigEndian(c.u16) });
  const bytes = new Uint8Array(8);
  const live = view(Both, bytes, linux);
  [live.z.im, live.v[1], live.n] = [1, 9, 0x0102];
  expect(Buffer.from(bytes).toString("hex")).toBe("0000003c00090102");
  expect(offsetOf(Both, "z.im", linux)).toBe(2);
});

describe("a byte order", () => {
  const Kind = c.enum("Kind", { A: 1 }, { base: c.u16 });
  const kinds = [c.u16, c.float, Kind, c.typedef("Id", c.i32), c.asNumber(c.u64), c.perTarget({ default: c.i16 })];
  const big = ["0001", "3f800000", "0001", "00000001", "0000000000000001", "0001"];

  test.for(targets)("holds on $name, through enums and wrappers", (target) => {
    expect(kinds.map((type) => hex(c.bigEndian(type), 1, target))).toEqual(big);
    const little = big.map((text) => Buffer.from(text, "hex").reverse().toString("hex"));
    expect(kinds.map((type) => hex(c.littleEndian(c.bigEndian(type)), 1, target))).toEqual(little);
    expect(hex(c.enum("Based", { A: 1 }, { base: c.bigEndian(c.u16) }), 1, target)).toBe("0001");
    expect(isBlittable(c.littleEndian(c.u32), target)).toBe(target.littleEndian);
  });

  test("holds for a count, a tag and a size", () => {
    const be = c.bigEndian(c.u16);
    const body = c.tagged(c.union("Body", { a: c.u16, b: be }), "tag", { a: 1, b: 2 });
    const Frame = c.struct("Frame", {
      size: c.member(be, { default: "size" }),
      tag: be,
      body,
      n: be,
      items: c.array(be, "n"),
    });
    const bytes = encode(Frame, { body: { b: 3 }, items: [4] }, linux);
    expect(Buffer.from(bytes).toString("hex")).toBe("00080002000300010004");
    expect(decode(Frame, bytes, linux)).toEqual({ size: 8, tag: 2, body: { b: 3 }, n: 1, items: [4] });
  });

  test("is for whole numbers of one format", () => {
    expect(() => c.bigEndian(c.address)).toThrow(/c\.bigEndian: expected a number type/);
    expect(() => c.littleEndian(c.longdouble)).toThrow(/another format on each target/);
    expect(() => sizeOf(c.struct("S", { a: c.bits(c.bigEndian(c.u16), 3) }), linux)).toThrow(
      /S\.a on .* cannot have a byte order/,
    );
  });
});
