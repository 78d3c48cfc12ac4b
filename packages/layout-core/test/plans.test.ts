// Plans as data. conformance/test/plans-against-compilers.test.ts runs them against the compilers' code.
import { describe, expect, test } from "vitest";
import { located } from "../src/fault.ts";
import { c, targetOf } from "../src/index.ts";
import { planCall, promoted } from "../src/plans/plan-call.ts";

const where = (place) => (place.in === "stack" ? `stack+${place.offset}` : `${place.in}${place.index}`);
function shown(passing) {
  if (passing.by === "reference") return `*${where(passing.pointer)}`;
  return passing.pieces.map(({ place }) => where(place)).join(" ") || "-";
}
const planOn = (target, prototype) => planCall(prototype, targetOf(target));
const argsOn = (target, args, variadic?) => planOn(target, { args, variadic }).args.map(shown);
/** Where a type goes as the only argument, and as the result. */
const both = (target, type) => [argsOn(target, [type])[0], shown(planOn(target, { returns: type }).result)];
function refusal(target, prototype) {
  try {
    return planOn(target, prototype);
  } catch (error) {
    return located(error, "f").message;
  }
}

const table = (types) => Object.fromEntries(types.map((type, index) => [`m${index}`, type]));
const struct = (...types) => c.struct("S", table(types));
const union = (...types) => c.union("U", table(types));
const times = (count, type) => Array(count).fill(type);
const vec3 = struct(c.float, c.float, c.float);
const pair = struct(c.i64, c.i64);
const packed = c.struct("P", { a: c.char, b: c.int }, { packed: true });
const unnamed = c.member(c.int, { bits: 32, anonymous: true });

describe("System V x86-64", () => {
  const linux = "x86_64-linux-gnu";
  const mac = "x86_64-apple-darwin";

  test("a whole plan", () => {
    expect(planOn(linux, { args: [struct(c.double, c.int), packed], returns: vec3 })).toEqual({
      convention: "sysv-x64",
      args: [
        {
          by: "value",
          pieces: [
            { offset: 0, size: 8, place: { in: "fpr", index: 0 } },
            { offset: 8, size: 8, place: { in: "gpr", index: 0 } },
          ],
        },
        { by: "value", pieces: [{ offset: 0, size: 5, place: { in: "stack", offset: 0 } }] },
      ],
      result: {
        by: "value",
        pieces: [
          { offset: 0, size: 8, place: { in: "fpr", index: 0 } },
          { offset: 8, size: 4, place: { in: "fpr", index: 1 } },
        ],
      },
      stackSize: 16,
      stackAlign: 16,
      fprCount: 1,
      x87Count: 0,
    });
  });

  test.each([
    ["a float beside an int", struct(c.float, c.int), "gpr0", "gpr0"],
    ["a union of floats", union(c.array(c.float, 2), c.double), "fpr0", "fpr0"],
    ["text and a pointer", struct(c.chars(8), c.string), "gpr0 gpr1", "gpr0 gpr1"],
    ["a misaligned member", packed, "stack+0", "*gpr0"],
    ["an eightbyte of padding", c.struct("A", { x: c.float }, { align: 16 }), "fpr0", "fpr0"],
    ["17 bytes", struct(c.bytes(17)), "stack+0", "*gpr0"],
    ["an empty record", struct(), "-", "-"],
    [
      "floats at explicit offsets",
      struct(c.member(c.double, { offset: 0 }), c.member(c.float, { offset: 4 })),
      "fpr0",
      "fpr0",
    ],
    ["a gap before an explicit offset", struct(c.member(c.float, { offset: 4 })), "gpr0", "gpr0"],
    ["a gap up to an explicit size", c.struct("S", { x: c.double }, { size: 16 }), "fpr0 gpr0", "fpr0 gpr0"],
  ])("%s", (_, type, argument, result) => {
    for (const target of [linux, mac]) expect(both(target, type)).toEqual([argument, result]);
  });

  test.each([
    ["an unnamed bit-field", struct(c.float, unnamed), "gpr0", "fpr0"],
    ["a zero-width bit-field in a union", union(c.float, c.bits(c.int, 0)), "gpr0", "fpr0"],
    ["an array of no elements", struct(c.float, c.array(c.int, 0)), "gpr0", "fpr0"],
    ["a flexible array", struct(c.int, c.array(c.int)), "gpr0", "stack+0"],
    [
      "a misaligned second element",
      struct(c.array(c.struct("E", { a: c.short, b: c.char }, { pack: 1 }), 2)),
      "gpr0",
      "stack+0",
    ],
    ["an integer over a long double", union(c.int, c.longdouble), "stack+0", "gpr0 fpr0"],
  ])("where compilers differ: %s", (_, type, gcc, clang) => {
    expect([argsOn(linux, [type])[0], argsOn(mac, [type])[0]]).toEqual([gcc, clang]);
  });

  test("a record that does not fit leaves the last register to a later argument", () => {
    expect(argsOn(linux, [...times(5, c.int), pair, c.int]).slice(5)).toEqual(["stack+0", "gpr5"]);
    expect(argsOn(linux, [...times(5, c.int), c.i128, c.int]).slice(5)).toEqual(["stack+0", "gpr5"]);
    expect(argsOn(mac, [...times(5, c.int), c.i128, c.int]).slice(5)).toEqual(["stack+0", "stack+16"]);
  });

  test("a hidden result pointer takes the first register", () => {
    expect(planOn(linux, { args: [c.int], returns: packed }).args.map(shown)).toEqual(["gpr1"]);
  });

  test("the stack heeds a record's alignment and not a typedef's", () => {
    const plan = planOn(linux, {
      args: [packed, c.typedef("T", packed, { align: 32 }), c.struct("A", { x: c.int }, { align: 64 })],
    });
    expect([plan.args.map(shown), plan.stackSize, plan.stackAlign]).toEqual([
      ["stack+0", "stack+8", "stack+64"],
      128,
      64,
    ]);
  });
});

describe("Windows x64", () => {
  const msvc = "x86_64-windows-msvc";
  const mingw = "x86_64-windows-gnu";

  test("slots go by position, and records by size alone", () => {
    const args = [c.int, c.double, struct(c.float), struct(c.bytes(3)), c.float, vec3];
    expect(argsOn(msvc, args)).toEqual(["gpr0", "fpr1", "gpr2", "*gpr3", "stack+0", "*stack+8"]);
    expect(both(msvc, struct(c.double))).toEqual(["gpr0", "gpr0"]);
    expect(both(msvc, struct(c.int, c.array(c.int)))).toEqual(["gpr0", "gpr0"]);
    expect(planOn(msvc, { args: [c.float], returns: vec3 }).args.map(shown)).toEqual(["fpr1"]);
  });

  test("a variadic function gets floats in both banks", () => {
    expect(argsOn(msvc, [c.string], times(4, c.double))).toEqual([
      "gpr0",
      "fpr1 gpr1",
      "fpr2 gpr2",
      "fpr3 gpr3",
      "stack+0",
    ]);
  });

  test("what only MinGW has", () => {
    expect(both(mingw, c.i128)).toEqual(["*gpr0", "fpr0"]);
    expect(both(mingw, struct())).toEqual(["*gpr0", "-"]);
    expect(both(mingw, struct(c.longdouble))).toEqual(["*gpr0", "*gpr0"]);
    expect(both(msvc, c.longdouble)).toEqual(["fpr0", "fpr0"]);
  });
});

describe("AAPCS64", () => {
  const variants = ["aarch64-linux-gnu", "aarch64-apple-darwin", "aarch64-windows-msvc"];
  const [linux, apple, windows] = variants;

  test.each([
    ["three floats", vec3, "fpr0 fpr1 fpr2", "fpr0 fpr1 fpr2"],
    [
      "four doubles, nested",
      struct(struct(c.double), c.array(c.double, 3)),
      "fpr0 fpr1 fpr2 fpr3",
      "fpr0 fpr1 fpr2 fpr3",
    ],
    ["a union of floats", union(c.float, c.array(c.float, 2)), "fpr0 fpr1", "fpr0 fpr1"],
    ["five floats", struct(c.array(c.float, 5)), "*gpr0", "*gpr8"],
    ["floats of two sizes", struct(c.float, c.double), "gpr0 gpr1", "gpr0 gpr1"],
    ["floats with padding", c.struct("A", { x: c.float }, { align: 8 }), "gpr0", "gpr0"],
    ["floats and a zero-width bit-field", struct(c.float, c.bits(c.int, 0), c.float), "fpr0 fpr1", "fpr0 fpr1"],
    ["a misaligned member", packed, "gpr0", "gpr0"],
  ])("%s", (_, type, argument, result) => {
    for (const target of variants) expect(both(target, type)).toEqual([argument, result]);
  });

  test("a record that does not fit closes its bank", () => {
    expect(argsOn(linux, [...times(7, c.int), pair, c.int]).slice(7)).toEqual(["stack+0", "stack+16"]);
    expect(argsOn(linux, [...times(6, c.float), vec3, c.float, c.int]).slice(6)).toEqual([
      "stack+0",
      "stack+16",
      "gpr0",
    ]);
  });

  test("which values start in an even register", () => {
    const second = (type) => variants.map((target) => argsOn(target, [c.int, type])[1]);
    expect(second(struct(c.member(c.int, { align: 16 })))).toEqual(["gpr2 gpr3", "gpr1 gpr2", "gpr2 gpr3"]);
    expect(second(c.struct("A", { x: c.int }, { align: 16 }))).toEqual(["gpr1 gpr2", "gpr1 gpr2", "gpr2 gpr3"]);
  });

  test("Apple packs the stack", () => {
    const args = [...times(8, c.int), c.char, c.short, struct(c.char), c.char];
    expect(argsOn(apple, args).slice(8)).toEqual(["stack+0", "stack+2", "stack+8", "stack+16"]);
    expect(argsOn(linux, args).slice(8)).toEqual(["stack+0", "stack+8", "stack+16", "stack+24"]);
  });

  test("each variant has its own variadics", () => {
    expect(variants.map((target) => argsOn(target, [c.double], [c.int, vec3]))).toEqual([
      ["fpr0", "gpr0", "fpr1 fpr2 fpr3"],
      ["fpr0", "stack+0", "stack+8"],
      ["gpr0", "gpr1", "gpr2 gpr3"],
    ]);
    expect(argsOn(windows, times(7, c.int), [pair, c.int]).slice(7)).toEqual(["gpr7 stack+0", "stack+8"]);
  });
});

test.each([
  ["long double", c.longdouble, ["stack+0", "x870"], ["*gpr0", "*gpr0"], ["fpr0", "fpr0"]],
  ["_Float16", c.float16, ["fpr0", "fpr0"], ["gpr0", "gpr0"], ["fpr0", "fpr0"]],
  ["complex float", c.complex(c.float), ["fpr0", "fpr0"], ["gpr0", "gpr0"], ["fpr0 fpr1", "fpr0 fpr1"]],
  [
    "complex long double",
    c.complex(c.longdouble),
    ["stack+0", "x870 x871"],
    ["*gpr0", "*gpr0"],
    ["fpr0 fpr1", "fpr0 fpr1"],
  ],
  [
    "a struct like it",
    struct(c.longdouble, c.longdouble),
    ["stack+0", "*gpr0"],
    ["*gpr0", "*gpr0"],
    ["fpr0 fpr1", "fpr0 fpr1"],
  ],
  ["a vector", c.vector(c.i32, 4), ["fpr0", "fpr0"], ["*gpr0", "fpr0"], ["fpr0", "fpr0"]],
  [
    "a vector over an integer",
    union(c.vector(c.float, 4), c.i64),
    ["gpr0 fpr0", "gpr0 fpr0"],
    ["*gpr0", "*gpr0"],
    ["gpr0 gpr1", "gpr0 gpr1"],
  ],
  [
    "a vector beside a double",
    struct(c.vector(c.float, 2), c.double),
    ["fpr0 fpr1", "fpr0 fpr1"],
    ["*gpr0", "*gpr0"],
    ["gpr0 gpr1", "gpr0 gpr1"],
  ],
])("%s on System V, MinGW and AAPCS64", (_, type, ...places) => {
  expect(["linux-x64", "x86_64-windows-gnu", "linux-arm64"].map((target) => both(target, type))).toEqual(places);
});

test("variadic arguments are promoted as in C", () => {
  const given = [c.float, c.bool, c.u16, c.enum("E", { A: 1 }, { packed: true }), c.uint, c.i64, vec3];
  const expected = [c.double, c.int, c.int, c.int, c.uint, c.i64, vec3];
  expect(given.map((type) => promoted(type, targetOf("linux-x64")))).toEqual(expected);
  const halves = ["linux-x64", "linux-arm64", "darwin-arm64"].map((name) => promoted(c.float16, targetOf(name)));
  expect(halves).toEqual([c.float16, c.float16, c.double]);
  expect(() => promoted(c.bigEndian(c.float), targetOf("linux-x64"))).toThrow(
    expect.objectContaining({ reason: expect.stringContaining("other byte order") }),
  );
});

test("a refusal names the place and the reason", () => {
  const wide = c.vector(c.float, 8);
  expect(refusal("linux-x64", { args: [c.int, wide] })).toMatch(/^f args\[1\]: a vector of 32 bytes .* -mavx/);
  expect(refusal("linux-arm64", { returns: wide })).toMatch(/^f result: a vector of 32 bytes/);
  expect(refusal("darwin-x64", { returns: union(struct(wide), c.float) })).toMatch(/^f result: a vector of 32 bytes/);
  expect(refusal("win32-x64", { args: [c.vector(c.float, 2)] })).toMatch(
    /^f args\[0\]: compilers for Windows disagree/,
  );
  const halves = struct(c.complex(c.float16), c.member(c.float, { align: 8 }));
  expect(refusal("darwin-x64", { args: [halves] })).toMatch(/^f args\[0\]: clang follows no convention for two/);
  expect(refusal("linux-x64", { args: [c.bytes(4)] })).toMatch(/^f args\[0\]: C passes no array by value/);
  expect(refusal("darwin-arm64", { returns: union(struct(unnamed), c.float) })).toMatch(/^f result: clang follows no/);
  expect(refusal("wasm32-wasi", {})).toMatch(/wasm32-wasi has layouts only/);
});

test("a union that holds one union twice, 200 levels deep, is planned without walking 2^200 members", () => {
  let type = c.float;
  for (let depth = 0; depth < 200; depth++) type = union(type, type);
  for (const target of ["linux-x64", "darwin-x64", "linux-arm64"]) expect(argsOn(target, [type])).toEqual(["fpr0"]);
});
