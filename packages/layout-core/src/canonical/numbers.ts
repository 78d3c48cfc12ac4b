// Scalars, enums and bit-fields. Their C is in native/include/feature_types.h.
import type { Target } from "../targets.ts";
import * as c from "../types/c.ts";
import { gnuOnly, type Spec, spec } from "./spec.ts";

const Scalars = c.struct("Scalars", {
  i8: c.i8,
  f64: c.double,
  u16: c.u16,
  i64: c.i64,
  flag: c.bool,
  signed_long: c.long,
  u8: c.u8,
  f32: c.float,
  i16: c.i16,
  size: c.size_t,
  u32: c.u32,
  u64: c.u64,
});
const scalars = {
  i8: -128,
  f64: -0.1,
  u16: 0xfedc,
  i64: -0x123456789abcdef0n,
  flag: true,
  signed_long: -2n,
  u8: 255,
  f32: 1.5,
  i16: -300,
  size: 0xf1020304n,
  u32: 0xffffffff,
  u64: 0xfedcba9876543211n,
};

// C widens `byte` and `all_ones` itself, so the images show whether a target's row has the right sign.
const PlainChar = c.struct("PlainChar", { byte: c.char, widened: c.int });
const WideChars = c.struct("WideChars", {
  tag: c.char,
  all_ones: c.wchar_t,
  widened: c.longlong,
  text: c.chars(6, "wchar"),
});
const charE9 = ({ charSigned }: Target): number => (charSigned ? 0xe9 - 0x100 : 0xe9);
const wideOnes = ({ wchar }: Target): number => (wchar.signed ? -1 : 2 ** (wchar.size * 8) - 1);

const LongDouble = c.struct("LongDouble", { tag: c.char, value: c.longdouble });
const Int128 = c.struct("Int128", { tag: c.char, negative: c.i128, large: c.u128 });

const Enums = c.struct("Enums", {
  tag: c.char,
  shade: c.enum("Shade", { SHADE_DARK: -1, SHADE_LIGHT: 1 }),
  access: c.enum("Access", { ACCESS_READ: 1, ACCESS_ALL: 0x7fffffff }),
});
const SizedEnums = c.struct("SizedEnums", {
  level: c.enum("Level", { LEVEL_LOW: 1, LEVEL_HIGH: 200 }, { packed: true }),
  reach: c.enum("Reach", { REACH_FAR: 0x123456789n }),
});

const Bits = c.struct("Bits", {
  ready: c.bits(c.uint, 1),
  delta: c.bits(c.int, 5),
  count: c.bits(c.uint, 20),
  spills: c.bits(c.uint, 9),
});
const BitsMixed = c.struct("BitsMixed", {
  a: c.bits(c.i64, 7),
  b: c.bits(c.schar, 2),
  c: c.bits(c.u16, 11),
  d: c.bits(c.bool, 1),
  e: c.bits(c.u64, 40),
});
const BitsUnnamed = c.struct("BitsUnnamed", {
  a: c.bits(c.u8, 3),
  gap: c.member(c.u8, { bits: 2, anonymous: true }),
  b: c.bits(c.u8, 2),
  end: c.bits(c.int, 0),
  c: c.bits(c.u8, 4),
});
const BitsUnion = c.union("BitsUnion", { narrow: c.bits(c.int, 3), wide: c.bits(c.uint, 17), whole: c.u32 });
const BitsPacked = c.struct("BitsPacked", { tag: c.u8, a: c.bits(c.u32, 13), b: c.bits(c.i32, 30) }, { pack: 1 });

export const numberSpecs: readonly Spec[] = [
  spec(Scalars, { value: scalars }),
  spec(PlainChar, { value: (on) => ({ byte: charE9(on), widened: charE9(on) }) }),
  spec(WideChars, { value: (on) => ({ tag: 1, all_ones: wideOnes(on), widened: BigInt(wideOnes(on)), text: "aé😀" }) }),
  spec(LongDouble, { value: { tag: 1, value: -1234.5625 } }),
  spec(
    Int128,
    { value: { tag: 1, negative: -0x0102030405060708090a0b0c0d0e0f10n, large: 0xf1f2f3f4f5f6f7f8e1e2e3e4e5e6e7e8n } },
    { absence: ({ align128 }) => (align128 ? undefined : "the target's compiler has no 128-bit integer") },
  ),
  spec(Enums, { value: { tag: 1, shade: -1, access: 0x7fffffff } }),
  spec(SizedEnums, { value: { level: 200, reach: 0x123456789n } }, gnuOnly("enum but int")),
  spec(Bits, { value: { ready: 1, delta: -11, count: 0xabcde, spills: 0x155 } }),
  spec(BitsMixed, { value: { a: -37n, b: -2, c: 0x5a5, d: true, e: 0xf123456789n } }),
  spec(BitsUnnamed, { value: { a: 5, b: 2, c: 9 } }),
  spec(BitsUnion, [
    { arm: "narrow", value: { narrow: -3 } },
    { arm: "wide", value: { wide: 0x1a2b3 } },
    { arm: "whole", value: { whole: 0x81020304 } },
  ]),
  spec(BitsPacked, { value: { tag: 1, a: 0x1234, b: -0x12345678 } }),
];
