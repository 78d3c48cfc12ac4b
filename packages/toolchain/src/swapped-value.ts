// The number that C sees in a number of the other byte order. It shares no code with the codecs, which it serves to check.
import type { Scalar } from "@offsetof/layout-core/layout/scalars";

const reversed = (bits: bigint, size: number): bigint =>
  BigInt(
    `0x${Buffer.from(
      BigInt.asUintN(size * 8, bits)
        .toString(16)
        .padStart(size * 2, "0"),
      "hex",
    )
      .reverse()
      .toString("hex")}`,
  );

/** The value of a `_Float16`'s bits. */
export function halfFrom(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) % 32, (bits % 1024) / 1024];
  const finite = exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? Number.NaN : Infinity);
}

/** Magnitudes rise with their bits, so the bits of one are found by halving. */
function halfBits(value: number): number {
  let bits = 0;
  for (let bit = 1 << 14; bit > 0; bit >>= 1) if (halfFrom(bits | bit) <= Math.abs(value)) bits |= bit;
  return value < 0 || Object.is(value, -0) ? bits | 0x8000 : bits;
}

/** `value` with its bytes reversed. */
export function swappedValue(value: number | bigint, { class: kind, size, signed }: Scalar): number | bigint {
  if (kind !== "float") return (signed ? BigInt.asIntN : BigInt.asUintN)(size * 8, reversed(BigInt(value), size));
  if (size === 2) return halfFrom(Number(reversed(BigInt(halfBits(Number(value))), 2)));
  const floats = (size === 4 ? Float32Array : Float64Array).of(Number(value));
  new Uint8Array(floats.buffer).reverse();
  return floats[0] as number;
}
