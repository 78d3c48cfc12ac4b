import { c, targetOf, targets } from "@offsetof/layout-core";
import { describe, expect, test } from "vitest";
import { columns, layoutCases } from "../../layout-core/test/layout-cases.ts";
import { exclusionOf } from "../src/fuzz/exclusions.ts";
import { fuzzLayouts } from "../src/fuzz/fuzz.ts";
import { judgeAccepted, judgeRefused, refusalOf } from "../src/fuzz/judge.ts";
import { seeded } from "../src/fuzz/random.ts";
import { randomType } from "../src/fuzz/random-type.ts";
import { clangDifference, clangDifferences, printC } from "../src/index.ts";
import { hostJudge, judgeOf } from "./judges.ts";

const trials = (types) => types.map((type, index) => ({ type, random: () => seeded(1, index) }));
const host = hostJudge();

describe.skipIf(!host)("the fuzzer", () => {
  const withFlag = (flag) => ({ ...host, args: [...host.args, flag] });

  test("finds no mismatch with the host's compiler", () => {
    const { compared, failed, mismatches } = fuzzLayouts(host, { seed: 2, count: 600 });
    expect({ compared, failed, mismatches }).toEqual({ compared: 600, failed: 0, mismatches: [] });
  });

  test("catches a compiler that packs, shrinks the type, and can repeat it", () => {
    const packing = withFlag("-fpack-struct=4");
    const [first] = fuzzLayouts(packing, { seed: 3, count: 4 }).mismatches;
    expect(first.problem).toMatch(/ours \d+, C \d+/);
    expect(first.declaration.length).toBeLessThan(160);
    expect(fuzzLayouts(packing, { seed: 3, count: 1, from: first.index }).mismatches).toEqual([first]);
  });

  test("catches other bytes in the same layout", () => {
    // With this definition, C stores each float as an int.
    const [problem] = judgeAccepted(withFlag("-Dfloat=int"), trials([c.struct("S", { a: c.array(c.float, 9) })]));
    expect(problem).toMatch(/the bytes of/);
  });

  test("catches a type that only one side refuses", () => {
    const types = [c.struct("A", { a: c.int }), c.struct("B", { a: c.float })];
    expect(judgeAccepted(withFlag("-Dfloat=void"), trials(types))).toEqual([
      undefined,
      expect.stringMatching(/C does not/),
    ]);
    const tooWide = [c.struct("A", { a: c.bits(c.int, 40) }), c.struct("B", { a: c.bits(c.short, 20) })];
    expect(judgeRefused(withFlag("-Dshort=int"), tooWide)).toEqual([undefined, expect.stringMatching(/C accepts it/)]);
  });
});

test("a seed and a number give the same type, and the types cover the vocabulary", () => {
  const target = targetOf("linux-x64");
  const text = (seed) => {
    const types = Array.from({ length: 300 }, (_, index) => randomType(seeded(seed, index), target));
    return printC(
      types.filter((type) => !refusalOf(type, target)),
      target,
    );
  };
  const printed = text(1);
  expect(text(1)).toBe(printed);
  expect(text(2)).not.toBe(printed);
  for (const part of [
    ": 0",
    "pack(push, 2)",
    "packed",
    "aligned(",
    "[];",
    "][",
    "union {",
    "enum",
    "__int128",
    "long double",
    "_Float16",
    "_Complex",
    "vector_size",
  ]) {
    expect(printed).toContain(part);
  }
});

describe.each(Object.entries(columns))("the stored layouts for %s", (column, name) => {
  const judge = judgeOf(name, targetOf(name).compiler === "gcc" ? "gcc" : "clang");
  test.skipIf(!judge)("are the compiler's", () => {
    const cases = layoutCases.filter(({ type, answers }) => column in answers && !exclusionOf(type, judge));
    // Some columns hold only what clang cannot judge, so a plain struct comes too.
    const types = [...cases.map(({ type }) => type), c.struct("S", { a: c.u8, b: c.longdouble })];
    expect(judgeAccepted(judge, trials(types)).filter(Boolean)).toEqual([]);
  });
});

describe("clang's differences", () => {
  const low = c.typedef("Low", c.double, { align: 2 });
  const struct = (members, options = {}) => c.struct("S", members, options);
  const { gcc, mingw, msvc } = columns;
  const examples = {
    "aligned-bit-field": [gcc, struct({ a: c.u8, b: c.member(c.u32, { bits: 6, align: 16 }) }, { pack: 2 })],
    "bit-field-in-union": [mingw, c.union("U", { a: c.bits(c.u16, 3) })],
    "packed-bit-field": [mingw, struct({ a: c.u8, b: c.bits(c.u32, 3) }, { packed: true })],
    "packed-aligned-bit-field": [msvc, struct({ a: c.member(c.u16, { bits: 6, align: 16 }) }, { pack: 2 })],
    "default-packing": [
      columns.msvcArm,
      struct({ a: struct({ b: c.member(c.u8, { bits: 2, align: 32 }) }, { pack: 16 }) }),
    ],
    "misaligned-elements": [msvc, c.array(c.typedef("High", c.u16, { align: 8 }), 2)],
    "lowering-typedef": [msvc, struct({ a: c.u8, b: c.array(low, 2) })],
    "packed-aligned-record": [msvc, struct({ a: struct({ d: c.double }, { align: 4 }) }, { pack: 2 })],
    "record-without-bytes": [msvc, c.union("U", { a: c.array(c.u16, 0) })],
    "small-integer-vector": ["i686-linux-gnu", struct({ a: c.u8, b: c.vector(c.i32, 2) })],
    "wide-bool-bit-field": [msvc, struct({ a: c.bits(c.bool, 3) })],
  };

  describe.each(clangDifferences)("$name", ({ name }) => {
    const [target, type] = examples[name];
    const clang = judgeOf(target, "clang");
    test("is found inside other types", () => {
      expect(clangDifference(c.typedef("T", c.union("Outer", { type })), targetOf(target))).toBe(name);
    });
    test.skipIf(!clang)("is needed", () => expect(judgeAccepted(clang, trials([type]))[0]).toBeTypeOf("string"));
  });

  test("leave ordinary types to clang", () => {
    const plain = struct({ a: c.bits(c.u8, 3), b: c.bits(c.u32, 9), d: c.double }, { pack: 2 });
    expect(targets.flatMap((target) => clangDifference(plain, target) ?? [])).toEqual([]);
  });
});
