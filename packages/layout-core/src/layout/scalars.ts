// What each scalar, enum and unit of text is on a target.
import { cachedPerTarget } from "../cache.ts";
import { Fault, within } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { Encoding, EnumType, ScalarName, Type } from "../types/model.ts";
import { nameOf, storageOf } from "../types/resolve.ts";
import { enumsAreInt, hasFloat16 } from "./rules/quirks.ts";

export interface Scalar {
  readonly class: "bool" | "integer" | "float";
  readonly size: number;
  /** Alignment as a member. */
  readonly align: number;
  readonly signed: boolean;
  /** Read as a `bigint`, whatever its size here. */
  readonly wide: boolean;
  /** Its bytes are in the opposite of the target's order, so C sees another number than JavaScript does. */
  readonly swapped?: true;
}

function integer(size: number, signed: boolean, wide: boolean, target: Target): Scalar {
  const align = size === 16 ? target.align128 : size === 8 ? target.align64 : size;
  if (align === null) throw new Fault("the compiler has no 128-bit integer");
  return { class: "integer", size, align, signed, wide };
}

const float = (size: number, align: number): Scalar => ({ class: "float", size, align, signed: true, wide: false });

function namedScalar(name: ScalarName, target: Target): Scalar {
  const signed = !name.startsWith("u") && name !== "size_t";
  switch (name) {
    case "bool":
      return { class: "bool", size: 1, align: 1, signed: false, wide: false };
    case "char":
      return integer(1, target.charSigned, false, target);
    case "wchar_t":
      return integer(target.wchar.size, target.wchar.signed, false, target);
    case "schar":
    case "uchar":
    case "i8":
    case "u8":
      return integer(1, signed, false, target);
    case "short":
    case "ushort":
    case "i16":
    case "u16":
      return integer(2, signed, false, target);
    case "int":
    case "uint":
    case "i32":
    case "u32":
      return integer(4, signed, false, target);
    case "long":
    case "ulong":
      return integer(target.longSize, signed, true, target);
    case "longlong":
    case "ulonglong":
    case "i64":
    case "u64":
      return integer(8, signed, true, target);
    case "i128":
    case "u128":
      return integer(16, signed, true, target);
    case "size_t":
    case "ssize_t":
    case "intptr_t":
    case "uintptr_t":
      return integer(target.pointerSize, signed, true, target);
    case "float16":
      if (!hasFloat16(target)) throw new Fault("the compiler has no _Float16");
      return float(2, 2);
    case "float":
      return float(4, 4);
    case "double":
      return float(8, target.align64);
    case "longdouble":
      return float(target.longDouble.size, target.longDouble.align);
  }
}

const fits = (value: bigint, size: number, signed: boolean): boolean =>
  (signed ? BigInt.asIntN : BigInt.asUintN)(size * 8, value) === value;

function checkValues({ values }: EnumType, place: string, test: (value: bigint) => boolean): void {
  const misfit = Object.entries(values).find(([, value]) => !test(BigInt(value)));
  if (misfit) throw within(new Fault(`${misfit[1]} does not fit in ${place}`, RangeError), `.${misfit[0]}`);
}

const enumScalar = cachedPerTarget((type: EnumType, target): Scalar => {
  if (type.base) {
    const stored = storageOf(type.base, target);
    const base = stored.kind === "scalar" ? namedScalar(stored.name, target) : undefined;
    if (base?.class !== "integer") throw new Fault("the base of an enum must be an integer type");
    checkValues(type, `the enum's base, ${nameOf(stored)}`, (value) => fits(value, base.size, base.signed));
    return base;
  }
  const values = Object.values(type.values).map(BigInt);
  if (values.length === 0) throw new Fault("an enum needs a value or a base");
  checkValues(type, "64 bits", (value) => fits(value, 8, value < 0n));
  const signed = values.some((value) => value < 0n);
  const holdsAll = (size: number): boolean => values.every((value) => fits(value, size, signed));
  if (enumsAreInt(target)) return integer(4, true, !holdsAll(4), target);
  // With both -1 and 2^63, no type holds all. GCC and clang then warn, and take `long long`.
  return integer((type.packed ? [1, 2, 4] : [4]).find(holdsAll) ?? 8, signed, !holdsAll(4), target);
});

/** The number that a scalar or an enum is stored as, or undefined for any other type. */
export function scalarOf(type: Type, target: Target): Scalar | undefined {
  const stored = storageOf(type, target);
  if (stored.kind !== "scalar" && stored.kind !== "enum") return undefined;
  const scalar = stored.kind === "scalar" ? namedScalar(stored.name, target) : enumScalar(stored, target);
  return scalar.size > 1 && fixedOrderOf(stored, target) === !target.littleEndian
    ? { ...scalar, swapped: true }
    : scalar;
}

/** Whether a number is little-endian on every target, big-endian on every target, or (undefined) as the target is. */
export function fixedOrderOf(type: Type, target: Target): boolean | undefined {
  const stored = storageOf(type, target);
  if (stored.kind === "scalar") return stored.littleEndian;
  return stored.kind === "enum"
    ? (stored.littleEndian ?? (stored.base && fixedOrderOf(stored.base, target)))
    : undefined;
}

/** Whether a number's least significant byte comes first. */
export const isLittleEndian = ({ swapped }: Scalar, target: Target): boolean => target.littleEndian === !swapped;

/** An encoding's usual spellings brought to one, with `wchar` and `ansi` decided where the target does that. */
export function encodingOn(encoding: Encoding, target: Target): Encoding {
  const name = encoding.toLowerCase().replace(/^utf-/, "utf");
  if (name === "wchar" || name === "wchar_t") return target.wchar.size === 2 ? "utf16" : "utf32";
  if (name === "ansi") return target.os === "windows" ? name : "utf8";
  if (name === "ucs2" || name === "ucs-2") return "utf16";
  return name.replace(target.littleEndian ? /^(utf16|utf32)le$/ : /^(utf16|utf32)be$/, "$1");
}

/** Bytes in one code unit of an encoding. */
export function unitSizeOf(encoding: Encoding, target: Target): 1 | 2 | 4 {
  const name = encodingOn(encoding, target);
  return name.startsWith("utf16") ? 2 : name.startsWith("utf32") ? 4 : 1;
}
