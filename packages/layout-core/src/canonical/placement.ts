// Packing, alignment, nesting and arrays. Their C is in native/include/feature_types.h.
import * as c from "../types/c.ts";
import { gnuOnly, type Spec, spec } from "./spec.ts";

const Pack1 = c.struct("Pack1", { tag: c.i8, value: c.i32 }, { pack: 1 });
const Pack2 = c.struct("Pack2", { tag: c.i8, value: c.double, tail: c.i8 }, { pack: 2 });
const PackedRecord = c.struct("PackedRecord", { tag: c.i8, value: c.double }, { packed: true });
const PackedMember = c.struct("PackedMember", { tag: c.i8, value: c.member(c.i32, { packed: true }), tail: c.i16 });

const AlignedMember = c.struct("AlignedMember", { tag: c.i8, value: c.member(c.i32, { align: 16 }) });
const AlignedRecord = c.struct("AlignedRecord", { value: c.i16 }, { align: 32 });
const AlignedShort = c.typedef("AlignedShort", c.i16, { align: 8 });
const AlignedTypedef = c.struct("AlignedTypedef", { tag: c.i8, value: AlignedShort, tail: c.i8 });

const position = c.member(c.struct("Position", { x: c.i16, y: c.i16 }), { anonymous: true });
const payload = c.member(c.union("Payload", { position, extra: c.uintptr_t }), { anonymous: true });
const Anonymous = c.struct("Anonymous", { kind: c.u32, payload, tail: c.u8 });

const Flexible = c.struct("Flexible", { count: c.u8, items: c.array(c.i32, "count") });
const Matrix = c.struct("Matrix", {
  tag: c.u8,
  cells: c.array(c.array(c.i16, 3), 2),
  pairs: c.array(c.struct("Pair", { id: c.i32, on: c.u8 }), 2),
});
const cells = [
  [11, 12, 13],
  [-21, -22, -23],
];
const pairs = [
  { id: -5, on: 6 },
  { id: 7, on: 8 },
];

const ExplicitOffsets = c.struct(
  "ExplicitOffsets",
  { magic: c.u16, length: c.member(c.u32, { offset: 8 }), flags: c.member(c.u8, { offset: 15 }) },
  { size: 24 },
);
const PerTarget = c.perTarget(({ os }) =>
  c.struct("PerTarget", { a: c.i32, b: c.u64, c: c.u8 }, { pack: os === "windows" ? 8 : 4 }),
);

export const placementSpecs: readonly Spec[] = [
  spec(Pack1, { value: { tag: 1, value: -0x12345678 } }),
  spec(Pack2, { value: { tag: 1, value: 99.99, tail: -2 } }),
  spec(PackedRecord, { value: { tag: 1, value: 99.99 } }, gnuOnly("packed attribute")),
  spec(PackedMember, { value: { tag: 1, value: -0x12345678, tail: -2 } }, gnuOnly("packed attribute")),
  spec(AlignedMember, { value: { tag: 1, value: -0x12345678 } }),
  spec(AlignedRecord, { value: { value: -300 } }),
  spec(AlignedTypedef, { value: { tag: 1, value: -300, tail: -2 } }),
  spec(Anonymous, [
    { arm: "x", value: { kind: 1, x: -300, y: 400, tail: 200 } },
    { arm: "extra", value: { kind: 2, extra: 0xf1020304n, tail: 200 } },
  ]),
  spec(Flexible, { value: { count: 3, items: [10, -20, 30] } }),
  spec(Matrix, { value: { tag: 1, cells, pairs } }),
  spec(ExplicitOffsets, { value: { magic: 0xcafe, length: 0x81020304, flags: 0x80 } }),
  spec(PerTarget, { value: { a: -1, b: 0xfedcba9876543211n, c: 3 } }, { name: "PerTarget" }),
];
