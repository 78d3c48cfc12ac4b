// Integers and bools of any width, whole or as bit-fields.
import { Fault } from "../fault.ts";
import type { Scalar } from "../layout/scalars.ts";
import { show } from "../show.ts";
import { hostIsLittleEndian } from "./bytes.ts";
import { type Accessor, type BitRange, type Codec, codec, mismatch } from "./codec.ts";

/** Reads at most 32 bits. A big-endian target allocates from the most significant bit of each byte. */
function getBits(bytes: DataView, at: number, shift: number, width: number, littleEndian: boolean): number {
  let value = 0;
  for (let done = 0; done < width; ) {
    const start = (shift + done) & 7;
    const count = Math.min(8 - start, width - done);
    const byte = bytes.getUint8(at + ((shift + done) >> 3));
    const bits = (byte >> (littleEndian ? start : 8 - start - count)) & ((1 << count) - 1);
    value = littleEndian ? value | (bits << done) : (value << count) | bits;
    done += count;
  }
  return value >>> 0;
}

function setBits(
  bytes: DataView,
  at: number,
  shift: number,
  width: number,
  littleEndian: boolean,
  value: number,
): void {
  for (let done = 0; done < width; ) {
    const start = (shift + done) & 7;
    const count = Math.min(8 - start, width - done);
    const index = at + ((shift + done) >> 3);
    const position = littleEndian ? start : 8 - start - count;
    const mask = ((1 << count) - 1) << position;
    const bits = (value >>> (littleEndian ? done : width - done - count)) << position;
    bytes.setUint8(index, (bytes.getUint8(index) & ~mask) | (bits & mask));
    done += count;
  }
}

function outOfRange(value: unknown, min: number | bigint, max: number | bigint): Fault {
  const isFlags = max >= 0xffffffff && typeof value === "number" && (value | 0) === value && value < -(2 ** 16);
  const cure = isFlags ? ". JavaScript's | is signed: for a flag in bit 31, write (a | b) >>> 0" : "";
  return new Fault(`${show(value)} is out of range: expected ${min} to ${max}${cure}`, RangeError);
}

type Pair = Pick<Codec, "read" | "write">;

function boolPair({ shift, width }: BitRange, littleEndian: boolean): Pair {
  return {
    read: (bytes, at) => getBits(bytes, at, shift, width, littleEndian) !== 0,
    write(bytes, at, value) {
      if (typeof value !== "boolean") throw mismatch("boolean", value);
      setBits(bytes, at, shift, width, littleEndian, value ? 1 : 0);
    },
  };
}

function narrowPair({ shift, width }: BitRange, signed: boolean, littleEndian: boolean): Pair {
  const min = signed ? -(2 ** (width - 1)) : 0;
  const max = min + 2 ** width - 1;
  const spare = 32 - width;
  const isWord = width === 32 && shift === 0;
  return {
    read(bytes, at) {
      const bits = isWord ? bytes.getUint32(at, littleEndian) : getBits(bytes, at, shift, width, littleEndian);
      return signed ? (bits << spare) >> spare : bits;
    },
    write(bytes, at, value) {
      if (typeof value !== "number" || !Number.isInteger(value)) throw mismatch("an integer number", value);
      if (value < min || value > max) throw outOfRange(value, min, max);
      if (isWord) bytes.setInt32(at, value, littleEndian);
      else setBits(bytes, at, shift, width, littleEndian, value);
    },
  };
}

function widePair({ shift, width }: BitRange, signed: boolean, littleEndian: boolean): Pair {
  const min = signed ? -(1n << BigInt(width - 1)) : 0n;
  const max = min + (1n << BigInt(width)) - 1n;
  const isWord = width === 64 && shift === 0;
  const chunks = Array.from({ length: Math.ceil(width / 32) }, (_, index) => {
    const bits = Math.min(32, width - index * 32);
    return { bits, start: shift + (littleEndian ? index * 32 : width - index * 32 - bits), weight: BigInt(index * 32) };
  });
  return {
    read(bytes, at) {
      if (isWord) return signed ? bytes.getBigInt64(at, littleEndian) : bytes.getBigUint64(at, littleEndian);
      let value = 0n;
      for (const { start, bits, weight } of chunks)
        value |= BigInt(getBits(bytes, at, start, bits, littleEndian)) << weight;
      return signed ? BigInt.asIntN(width, value) : value;
    },
    write(bytes, at, given) {
      if (typeof given !== "bigint" && !Number.isSafeInteger(given))
        throw mismatch("a bigint or a safe integer", given);
      const value = BigInt(given as number | bigint);
      if (value < min || value > max) throw outOfRange(given, min, max);
      if (isWord) return bytes.setBigUint64(at, value, littleEndian);
      for (const { start, bits, weight } of chunks) {
        setBits(bytes, at, start, bits, littleEndian, Number(BigInt.asUintN(32, value >> weight)));
      }
    },
  };
}

function pairFor(scalar: Scalar, range: BitRange, littleEndian: boolean): Pair {
  if (scalar.class === "bool") return boolPair(range, littleEndian);
  return (scalar.wide ? widePair : narrowPair)(range, scalar.signed, littleEndian);
}

/** A bit-field. Writing it leaves the other bits of its bytes alone. */
export function bitFieldCodec(scalar: Scalar, range: BitRange, littleEndian: boolean): Codec {
  const accessor = scalar.signed ? "Int32" : "Uint32";
  const value = scalar.class === "bool" ? "boolean" : "number";
  return codec({
    size: Math.ceil((range.shift + range.width) / 8),
    ...pairFor(scalar, range, littleEndian),
    shape: scalar.wide ? undefined : { kind: "number", accessor, littleEndian, value, bits: range },
  });
}

/** `isChar`: C's plain `char` stands for bytes of either signedness. */
export function integerCodec(scalar: Scalar, littleEndian: boolean, isChar = false): Codec {
  const { size, signed, wide } = scalar;
  const pair = pairFor(scalar, { shift: 0, width: size * 8 }, littleEndian);
  if (size === 16) return codec({ size, ...pair });

  const accessor = `${size === 8 ? "Big" : ""}${signed ? "Int" : "Uint"}${size * 8}` as Accessor;
  const value = scalar.class === "bool" ? "boolean" : wide ? "bigint" : "number";
  const forms = littleEndian === hostIsLittleEndian || size === 1 ? [`${accessor}Array`] : [];
  if (isChar) forms.push(signed ? "Uint8Array" : "Int8Array");
  if (forms.includes("Uint8Array")) forms.push("Uint8ClampedArray");
  return codec({
    size,
    ...pair,
    forms: value === "boolean" ? [] : forms,
    shape: wide && size < 8 ? undefined : { kind: "number", accessor, littleEndian, value },
  });
}
