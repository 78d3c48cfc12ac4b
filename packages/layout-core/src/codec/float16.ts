// `_Float16`, IEEE's binary16: a sign, five bits of exponent and ten of fraction. Node 20's DataView lacks it.
import { Fault } from "../fault.ts";
import { hostIsLittleEndian } from "./bytes.ts";
import { type Codec, codec, mismatch } from "./codec.ts";

const INFINITY = 0x7c00;
const QUIET_NAN = 0x7e00;
/** The smallest value above zero, 2^-24. */
const TINY = 1 / 0x1000000;

/** The number that sixteen bits stand for. */
export function fromFloat16(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f && fraction) return Number.NaN;
  const units = exponent === 0 ? fraction : (fraction | 0x400) * (1 << (exponent - 1));
  const magnitude = exponent === 0x1f ? Infinity : units * TINY;
  return bits & 0x8000 ? -magnitude : magnitude;
}

/** Rounds once, to nearest with ties to even. Going through a `float` would round twice. */
function magnitudeBits(magnitude: number): number {
  if (magnitude >= 0x10000) return INFINITY;
  // As a multiple of TINY, the number has this many bits more than the 11 that a significand holds.
  const dropped = 32 - Math.clz32(magnitude * 0x2000);
  const exact = magnitude / TINY / (1 << dropped);
  const nearest = Math.round(exact);
  // The leading bit of the significand adds to the exponent, and so does a carry out of it.
  return (dropped << 10) + (nearest - exact === 0.5 ? nearest & ~1 : nearest);
}

/** A number is rounded to a `_Float16`, but one too large for it is refused. */
export function float16Codec(littleEndian: boolean): Codec {
  return codec({
    size: 2,
    forms: littleEndian === hostIsLittleEndian ? ["Float16Array"] : [],
    read: (bytes, at) => fromFloat16(bytes.getUint16(at, littleEndian)),
    write(bytes, at, value) {
      if (typeof value !== "number") throw mismatch("number", value);
      const bits = Number.isNaN(value) ? QUIET_NAN : magnitudeBits(Math.abs(value));
      if (bits === INFINITY && Number.isFinite(value)) {
        throw new Fault(`${value} is out of range for a _Float16, whose largest is 65504`, RangeError);
      }
      bytes.setUint16(at, value < 0 || Object.is(value, -0) ? bits | 0x8000 : bits, littleEndian);
    },
  });
}
