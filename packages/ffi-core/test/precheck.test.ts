// `dlopen` puts off preparing the signatures that it finds ordinary, so none of those may be one that is refused.
import { linkerFor } from "@offsetof/ffi-core/linkers/native";
import { isOrdinary } from "@offsetof/ffi-core/signatures/precheck";
import { prepare } from "@offsetof/ffi-core/signatures/prepared";
import { c, targetOf, targets } from "@offsetof/layout-core";
import * as win32 from "@offsetof/layout-core/win32";
import { seeded } from "@offsetof/toolchain/fuzz/random";
import { randomType } from "@offsetof/toolchain/fuzz/random-type";
import fc from "fast-check";
import { expect, test } from "vitest";

const callable = targets.filter(({ arch }) => arch === "x86_64" || arch === "aarch64");
const often = (arbitrary, weight) => ({ arbitrary, weight });
const same = (value) => value;

const leaves = fc.oneof(
  often(fc.constantFrom(c.int, c.u8, c.size_t, c.float, c.bool, c.address, c.string, c.string16, c.object()), 6),
  fc.constantFrom(c.void, c.opaque("O"), c.longdouble, c.i128, c.text("klingon"), c.text("utf16be"), c.fn({})),
  fc.constantFrom(c.handle("H"), c.handle("H", { close: same }), c.enum("E", { A: 1 }), c.enum("E", {}), win32.BSTR),
  fc.constantFrom(
    ...[c.float16, c.bigEndian(c.float), c.complex(c.longdouble), c.vector(c.u8, 3), c.vector(c.float, 8)],
    c.struct("Halves", { z: c.complex(c.float16), f: c.member(c.float, { align: 8 }) }),
  ),
);
const lengths = fc.constantFrom(2, 2, 300, 0, undefined, "a", "b", "z", { arg: 0 }, { arg: 1 }, { terminated: true });
const memberOptions = fc.oneof(
  often(fc.constant({}), 8),
  fc.constantFrom({ bits: 1 }, { bits: 3, anonymous: true }, { anonymous: true }, { offset: 0 }, { default: "size" }),
);
const wrappers = [
  ...[c.ptr, c.ptr, c.out, c.inout, c.result, c.owned, c.ref],
  (type) => c.ptr(() => type),
  (type) => c.owned(type, { free: same }),
  (type) => c.typedef("T", type),
  (type) => c.typedef("T", type, { align: 32 }),
  (type) => c.convert(type, { read: same, write: same }),
  (type) => c.perTarget({ linux: type, darwin: type }),
  (type) => c.tagged(type, "a", { a: 1 }),
];
const { type: types } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 4 },
    often(leaves, 4),
    often(
      fc.tuple(fc.constantFrom(...wrappers), tie("type")).map(([wrap, type]) => wrap(type)),
      3,
    ),
    fc.tuple(tie("run"), fc.constantFrom(same, c.ptr, c.ptr, c.out, c.result)).map(([run, wrap]) => wrap(run)),
    often(tie("record"), 2),
  ),
  run: fc.oneof(
    fc.tuple(tie("type"), lengths).map(([element, length]) => c.array(element, length)),
    fc.tuple(fc.constantFrom(c.bytes, c.chars, c.strings), lengths).map(([make, length]) => make(length)),
    lengths.map((length) => c.chars(length, "klingon")),
  ),
  record: fc
    .tuple(
      fc.constantFrom(c.struct, c.struct, c.union),
      fc.array(fc.tuple(tie("type"), memberOptions), { maxLength: 3 }),
    )
    .map(([make, members]) =>
      make("R", Object.fromEntries(members.map(([type, options], nth) => ["abc"[nth], c.member(type, options)]))),
    ),
}));

function tally(signatures, numRuns) {
  const seen = { ordinary: 0, refused: 0 };
  const property = fc.property(signatures, fc.constantFrom(...callable), (make, target) => {
    const signature = make(target);
    const isPutOff = isOrdinary(signature, target);
    try {
      prepare(signature, linkerFor(target));
      seen.ordinary += Number(isPutOff);
    } catch (fault) {
      expect(isPutOff, fault.reason).toBe(false);
      seen.refused++;
    }
  });
  fc.assert(property, { seed: 20260101, numRuns });
  return seen;
}

test("no ordinary signature is refused, whatever its types are wrapped in", () => {
  const signatures = fc.oneof(
    types.map((type) => ({ args: [c.int, type] })),
    types.map((returns) => ({ returns })),
    fc.tuple(types, types).map((args) => ({ args })),
    fc.tuple(types, types).map(([first, second]) => ({ args: [first], variadic: [second] })),
  );
  const { ordinary, refused } = tally(
    signatures.map((signature) => () => signature),
    30_000,
  );
  expect(Math.min(ordinary, refused)).toBeGreaterThan(5000);
});

test("no ordinary signature is refused, whatever the layout of its records", () => {
  const signatures = fc.nat().map((seed) => (target) => {
    const type = randomType(seeded(seed, 0), target);
    return { args: [type, c.inout(type)], returns: type };
  });
  const { ordinary, refused } = tally(signatures, 3000);
  expect(ordinary).toBeGreaterThan(500);
  expect(refused).toBeGreaterThan(0);
});

test("the largest ordinary signature is within every limit", () => {
  const widest = c.struct("Widest", { bytes: c.bytes(224) }, { align: 16 });
  const signature = { args: Array(1024).fill(widest), returns: widest };
  for (const target of callable) {
    expect(isOrdinary(signature, target)).toBe(true);
    expect(prepare(signature, linkerFor(target)).params).toHaveLength(1024);
  }
});

test("what bindings usually have is ordinary", () => {
  const Node = c.struct("Node", { next: c.ptr(() => Node), count: c.int, values: c.ptr(c.array(c.int, "count")) });
  const args = [
    c.ptr(Node),
    c.size_t,
    c.out(c.chars({ arg: 1 })),
    c.inout(win32.WIN32_FIND_DATAW),
    c.out(win32.OSVERSIONINFOA),
    win32.GUID,
    win32.HANDLE,
    c.result(c.owned(c.string)),
  ];
  expect(isOrdinary({ args, returns: win32.BOOL }, targetOf("win32-x64"))).toBe(true);
});
