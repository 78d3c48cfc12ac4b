import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { alignOf, c, layoutOf, limits, offsetOf, sizeOf, targetOf, targets } from "../src/index.ts";
import { parsePath } from "../src/layout/path.ts";
import { columns, layoutCases } from "./layout-cases.ts";

const { gcc, clang, msvc, i686 } = columns;
const anonymous = (type) => c.member(type, { anonymous: true });

test.each(layoutCases)("$rule", ({ type, answers }) => {
  const ours = Object.keys(answers).map((column) => {
    const { size, align, members } = layoutOf(type, columns[column]);
    return [column, [`${size}/${align}`, ...members.map(({ bitOffset }) => bitOffset)].join(" ")];
  });
  expect(Object.fromEntries(ours)).toEqual(answers);
});

test("layoutOf gives a bit-field's bytes and bits, and leaves out padding", () => {
  const S = c.struct("S", { _: c.member(c.u32, { bits: 6, anonymous: true }), a: c.bits(c.u32, 11), b: c.u8 });
  expect(layoutOf(S, gcc).members).toEqual([
    { name: "a", offset: 0, size: 3, bitOffset: 6, bitWidth: 11 },
    { name: "b", offset: 3, size: 1, bitOffset: 24 },
  ]);
});

test("changing an answer does not change the next", () => {
  const S = c.struct("S", { a: c.u8, b: c.int });
  const first = layoutOf(S, gcc);
  const copy = structuredClone(first);
  Object.assign(first.members[1], { offset: 99, bitOffset: 99 });
  Object.assign(first.members, { length: 0 });
  expect(layoutOf(S, gcc)).toEqual(copy);
  expect(offsetOf(S, "b", gcc)).toBe(4);
});

describe("a refusal names the member", () => {
  const Flexible = c.struct("F", { n: c.int, items: c.array(c.int) });
  test.each([
    [c.bits(c.u8, 9), gcc, /Outer\.inner\.m on x86_64-linux-gnu: a bit-field of 9 bits is wider than its type/],
    [c.bits(c.long, 33), msvc, /inner\.m .*long has 32/],
    [c.bits(c.bool, 2), clang, /inner\.m .*bool has 1/],
    [c.bits(c.float, 1), gcc, /inner\.m .*must have an integer, enum or bool type, got float/],
    [c.bits(c.address, 1), gcc, /inner\.m .*got address/],
    [c.i128, i686, /inner\.m .*no 128-bit integer/],
    [c.u128, msvc, /inner\.m .*no 128-bit integer/],
    [c.void, gcc, /inner\.m .*void has no size/],
    [c.array(c.opaque("FILE"), 2), gcc, /inner\.m .*FILE has no size/],
    [c.array(c.int), clang, /inner\.m .*must be the last member/],
    [c.chars("last"), gcc, /inner\.m .*must be the last member/],
    [c.typedef("T", c.bytes()), msvc, /inner\.m .*must be the last member/],
    [c.array(c.int, 0), msvc, /inner\.m .*length 0 must be the last member/],
    [c.array(c.array(c.int), 2), gcc, /inner\.m .*only the first dimension/],
    [c.array(Flexible, 2), msvc, /inner\.m .*MSVC has no arrays of/],
    [c.union("U", { n: c.int, a: c.bytes() }), gcc, /inner\.m\.a .*a union cannot have a flexible array/],
    [c.struct("A", { a: c.bytes() }), gcc, /inner\.m\.a .*needs a named member before it/],
    [c.array(c.typedef("T", c.int, { align: 8 }), 2), gcc, /inner\.m .*cannot be aligned to 8 when their size is 4/],
    [c.struct("E", {}), msvc, /inner\.m .*MSVC has no struct without members/],
    [c.member(c.int, { align: 16384 }), msvc, /inner\.m .*more than the compiler's 8192/],
    [c.typedef("T", c.int, { align: 2 ** 29 }), gcc, /inner\.m .*more than the compiler's 268435456/],
    [anonymous(c.int), gcc, /inner\.m .*only a struct, a union or a bit-field can be anonymous/],
    [anonymous(c.union("U", { last: c.u8 })), gcc, /inner\.last .*two members have this name/],
    [c.enum("E", {}), gcc, /inner\.m .*needs a value or a base/],
    [c.enum("E", { A: 256 }, { base: c.u8 }), gcc, /inner\.m\.A .*256 does not fit in the enum's base, u8/],
    [c.enum("E", { A: 1 }, { base: c.float }), gcc, /inner\.m .*must be an integer type/],
    [c.enum("E", { A: -1, B: 2n ** 64n }), gcc, /inner\.m\.B .*does not fit in 64 bits/],
    [c.struct("S", { a: c.u64 }, { size: 4 }), gcc, /inner\.m .*less than the 8 bytes/],
    [c.struct("S", { a: c.u32 }, { size: 6 }), gcc, /inner\.m .*no multiple of the alignment 4/],
    [c.array(c.u64, 2 ** 28), gcc, /inner\.m .*more than the limit/],
    [c.array(c.struct("E", {}), 2 ** 40), gcc, /inner\.m .*more than the limit/],
    [c.member(c.u8, { offset: 2 ** 50 }), gcc, /inner\.m .*more than the limit/],
  ])("%#: on $1, $2", (m, target, message) => {
    const Outer = c.struct("Outer", { inner: c.struct("Inner", { m, last: c.int }) });
    expect(() => sizeOf(Outer, target)).toThrow(message);
  });

  test("an array without a length has an alignment and no size", () => {
    expect(() => sizeOf(c.array(c.int), gcc)).toThrow(/without a fixed length has no size/);
    expect(alignOf(c.array(c.int), gcc)).toBe(4);
  });
});

describe("offsetOf", () => {
  const Cell = c.struct("Cell", { tag: c.u8, c: c.double });
  const A = c.typedef("A", c.struct("A", { x: c.u8, b: c.array(Cell, 3), grid: c.array(c.array(c.u16, 4), 2) }));
  const T = c.struct("T", {
    flag: c.bits(c.u8, 1),
    a: A,
    _: anonymous(c.union("U", { größe: c.int, name: c.chars(4, "utf16") })),
    next: c.ptr(Cell),
    rest: c.array(Cell),
  });

  test.each([
    ["a", 8, 4],
    ["a.b[2].c", 56, 36],
    ["a.grid[1][3]", 78, 58],
    ["größe", 80, 60],
    ["name[3]", 86, 66],
    ["rest[1000].c", 16104, 12076],
  ])("%s", (path, on64, on32) => {
    expect([offsetOf(T, path, gcc), offsetOf(T, path, i686)]).toEqual([on64, on32]);
  });

  test("starts in an array", () => expect(offsetOf(c.array(Cell, 2), "[1].c", gcc)).toBe(24));

  test.each([
    ["a.b[3].c", /T\.a\.b\[3\] on .*beyond the array's length of 3/],
    ["a.y", /T\.a\.y on .*no such member: A has x, b, grid/],
    ["constructor", /no such member/],
    ["_", /no such member/],
    ["flag", /a bit-field has no byte offset/],
    ["next.c", /what a pointer points to has no offset/],
    ["a[0]", /is not an array/],
    ["a.b.c", /is not a struct or a union/],
    ["name[0][0]", /is not an array/],
    ["rest[99999999999999999999]", /more than the limit/],
    ...["", ".a", "a.", "a..x", "a.b[-1]", "a.b[01]", "a.b[1", "a.b[1]c", "a x", 3].map((path) => [
      path,
      /expected a path/,
    ]),
  ])("refuses %j", (path, message) => expect(() => offsetOf(T, path, gcc)).toThrow(message));

  test("a text that parses as a path is that path's one spelling", () => {
    const unit = fc.constantFrom("a", "é", "$", ".", "[", "]", "0", "1", "[2]", ".b", " ", "-");
    let parsed = 0;
    const spelledAgain = (text) => {
      let steps: (string | number)[];
      try {
        steps = parsePath(text);
      } catch (fault) {
        return fault.reason.startsWith("expected a path");
      }
      parsed++;
      const spelled = steps.map((step, at) => (typeof step === "number" ? `[${step}]` : at ? `.${step}` : step));
      return spelled.join("") === text;
    };
    fc.assert(fc.property(fc.string({ unit, maxLength: 6 }), spelledAgain), { seed: 1, numRuns: 3000 });
    expect(parsed).toBeGreaterThan(100);
  });
});

describe("limits", () => {
  test("bit offsets pass 2^32 on every target", () => {
    const S = c.struct("S", { bulk: c.bytes(2 ** 30 + 4), a: c.bits(c.u32, 30), b: c.bits(c.u32, 5) });
    for (const target of targets) {
      expect(layoutOf(S, target).members[2]).toMatchObject({ offset: 2 ** 30 + 8, bitOffset: 2 ** 33 + 64 });
    }
  });

  test("a type that nests without end is refused, and the next is not harmed", () => {
    const Self = c.perTarget(() => c.struct("Self", { again: Self }));
    const endless = () => c.perTarget(() => c.struct("Endless", { left: endless(), right: endless() }));
    const Alias = c.perTarget(() => c.typedef("Alias", Alias));
    const Enum = c.perTarget(() => c.enum("Enum", { A: 1 }, { base: Enum }));
    for (const type of [Self, endless(), Alias]) expect(() => sizeOf(type, gcc)).toThrow(/nest deeper than the limit/);
    expect(() => sizeOf(Enum, gcc)).toThrow(/must be an integer type/);
    expect(sizeOf(c.struct("S", { a: c.int }), gcc)).toBe(4);
  });

  test("the depth that counts does not depend on what was asked before", () => {
    let type = c.int;
    for (let depth = 1; depth < limits.nestingDepth; depth++) {
      const inner = type;
      type = c.perTarget(() => c.struct("S", { inner }));
      expect(sizeOf(type, gcc)).toBe(4);
    }
    expect(() => sizeOf(c.struct("S", { type }), gcc)).toThrow(RangeError);
  });

  test("a type that is used many times is measured once", () => {
    let type = c.u8;
    for (let depth = 0; depth < 200; depth++) type = c.union("U", { a: type, b: type });
    expect(sizeOf(type, gcc)).toBe(1);
  });

  test("each offset of the largest record can be asked for", () => {
    const names = Array.from({ length: limits.members }, (_, index) => `m${index}`);
    const S = c.struct("S", Object.fromEntries(names.map((name) => [name, c.u16])));
    expect(names.every((name, index) => offsetOf(S, name, gcc) === index * 2)).toBe(true);
  });
});

describe("targets", () => {
  test.each([
    ["linux-x64", "x86_64-linux-gnu"],
    ["linux-arm", "armv7-linux-gnueabihf"],
    ["linux-ppc64", "powerpc64le-linux-gnu"],
    ["win32-ia32", "i686-windows-msvc"],
    ["darwin-arm64", "aarch64-apple-darwin"],
    ["x86_64-unknown-linux-gnu", "x86_64-linux-gnu"],
    ["riscv64gc-unknown-linux-gnu", "riscv64-linux-gnu"],
    ["arm64-apple-macosx14.0", "aarch64-apple-darwin"],
    ["aarch64-pc-windows-msvc", "aarch64-windows-msvc"],
    ["x86_64-w64-mingw32", "x86_64-windows-gnu"],
    ["wasm32-wasip1", "wasm32-wasi"],
  ])("%s is %s", (alias, name) => expect(targetOf(alias).name).toBe(name));

  test.each(["x86_64-linux-gnux32", "arm-linux-gnueabi", "powerpc64-linux-gnu", "i686-w64-mingw32", "", "__proto__"])(
    "%j has another ABI, or none",
    (name) => expect(() => targetOf(name)).toThrow(/unknown target .*: use one of x86_64-linux-gnu, .*wasm32-wasi$/),
  );

  test("a name with text added is refused", () => {
    const added = fc.string({ minLength: 1 }).filter((text) => !/^(?:[\d.]*|p[12]?)$/.test(text));
    const refuses = ({ name }, text) => {
      for (const changed of [name + text, text + name]) expect(() => targetOf(changed)).toThrow(/unknown target/);
    };
    fc.assert(fc.property(fc.constantFrom(...targets), added, refuses), { seed: 1 });
  });
});
