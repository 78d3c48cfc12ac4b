// `long double` where it is wider than a double. Every number is written exactly; a read rounds to nearest, ties to
// even, as C's conversion to double does.
import type { Target } from "../targets.ts";
import { zero } from "./bytes.ts";
import { type Codec, codec, mismatch } from "./codec.ts";
import { bitFieldCodec } from "./integers.ts";
import { usualBinary128, usualX87 } from "./usual-long-double.ts";

const BIAS = 16383;
const MAX_EXPONENT = 0x7fff;
const word = new DataView(new ArrayBuffer(8));
const bitLength = (value: bigint): number => value.toString(2).length;

/** `significand × 2^exponent` as the nearest double. */
function nearest(significand: bigint, exponent: number): number {
  if (significand === 0n) return 0;
  const dropped = Math.max(bitLength(significand) - 53, -1074 - exponent, 0);
  let kept = significand >> BigInt(dropped);
  const twiceRest = (significand - (kept << BigInt(dropped))) * 2n;
  const unit = 1n << BigInt(dropped);
  if (twiceRest > unit || (twiceRest === unit && kept & 1n)) kept++;
  const scale = exponent + dropped;
  if (scale > 1023) return Infinity;
  // Two steps, since 2 ** scale alone may be subnormal, which engines do not all compute exactly.
  const half = Math.trunc(scale / 2);
  return Number(kept) * powerOfTwo(half) * powerOfTwo(scale - half);
}

function powerOfTwo(exponent: number): number {
  word.setBigUint64(0, BigInt(exponent + 1023) << 52n);
  return word.getFloat64(0);
}

/** x87's 80 bits store the significand's leading one; binary128 implies it. Both have a 15-bit exponent. */
interface Format {
  readonly fractionBits: number;
  readonly storedBits: number;
}

function fromBits(bits: bigint, { fractionBits, storedBits }: Format): number {
  const sign = bits >> BigInt(storedBits + 15) ? -1 : 1;
  const exponent = Number(BigInt.asUintN(15, bits >> BigInt(storedBits)));
  const stored = BigInt.asUintN(storedBits, bits);
  const one = 1n << BigInt(fractionBits);
  // The x87 takes an encoding that lacks its leading one as invalid.
  if (storedBits > fractionBits && exponent !== 0 && stored < one) return Number.NaN;
  if (exponent === MAX_EXPONENT) return stored % one ? Number.NaN : sign * Infinity;
  return sign * nearest(exponent ? stored | one : stored, Math.max(exponent, 1) - BIAS - fractionBits);
}

function toBits(value: number, { fractionBits, storedBits }: Format): bigint {
  const one = 1n << BigInt(fractionBits);
  const join = (exponent: number, significand: bigint): bigint => {
    const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
    return (BigInt(sign | exponent) << BigInt(storedBits)) | BigInt.asUintN(storedBits, significand);
  };
  if (value === 0) return join(0, 0n);
  if (!Number.isFinite(value)) return join(MAX_EXPONENT, Number.isNaN(value) ? one | (one >> 1n) : one);
  word.setFloat64(0, Math.abs(value));
  const exponent = word.getUint16(0) >> 4;
  const significand = BigInt.asUintN(52, word.getBigUint64(0)) | (exponent ? 1n << 52n : 0n);
  const top = bitLength(significand) - 1;
  return join(Math.max(exponent, 1) - 1075 + top + BIAS, significand << BigInt(fractionBits - top));
}

function expectNumber(value: unknown): number {
  if (typeof value !== "number") throw mismatch("number", value);
  return value;
}

/** IBM's format: the sum of two doubles. */
function doubleDoubleCodec(littleEndian: boolean): Codec {
  return codec({
    size: 16,
    read(bytes, at) {
      const high = bytes.getFloat64(at, littleEndian);
      const low = bytes.getFloat64(at + 8, littleEndian);
      return low === 0 || !Number.isFinite(high) ? high : high + low;
    },
    write(bytes, at, value) {
      bytes.setFloat64(at, expectNumber(value), littleEndian);
      zero(bytes, at + 8, 8);
    },
  });
}

export function longDoubleCodec({ longDouble, littleEndian }: Target): Codec {
  if (longDouble.format === "double-double") return doubleDoubleCodec(littleEndian);
  const { size } = longDouble;
  const format =
    longDouble.format === "x87" ? { fractionBits: 63, storedBits: 64 } : { fractionBits: 112, storedBits: 112 };
  const raw = bitFieldCodec(
    { class: "integer", size, align: 1, signed: false, wide: true },
    { shift: 0, width: format.storedBits + 16 },
    littleEndian,
  );
  const usual = longDouble.format === "x87" ? usualX87 : littleEndian ? usualBinary128 : undefined;
  return codec({
    size,
    read: (bytes, at, scope) => usual?.read(bytes, at) || fromBits(raw.read(bytes, at, scope) as bigint, format),
    write(bytes, at, value, scope) {
      const number = expectNumber(value);
      zero(bytes, at, size);
      if (!usual?.write(bytes, at, number)) raw.write(bytes, at, toBits(number, format), scope);
    },
  });
}
