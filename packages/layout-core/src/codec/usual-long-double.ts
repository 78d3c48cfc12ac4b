// A fast path in 32-bit words for little-endian `long double`s that lie well inside a double's normal range.
// `long-double.ts` takes the others, with bigints, which are thirty times slower.

/** A long double's exponent bias, less a double's. */
const REBIAS = 16383 - 1023;
const word = new DataView(new ArrayBuffer(8));

export interface UsualLongDoubles {
  /** Gives NaN for a value that is not usual. */
  read(bytes: DataView, at: number): number;
  /** Writes the significant bytes, or gives false for a value that is not usual. */
  write(bytes: DataView, at: number, value: number): boolean;
}

/** `significand × 2^-shift`, with the sign and the exponent of the 16 bits `top`. The product is exact, or else NaN. */
function scaled(significand: number, shift: number, top: number): number {
  const exponent = (top & 0x7fff) - REBIAS - shift;
  if (exponent < 1 || exponent + shift > 2045) return Number.NaN;
  word.setInt32(0, ((top & 0x8000) | (exponent << 4)) << 16);
  word.setInt32(4, 0);
  return significand * word.getFloat64(0);
}

/** Puts a number in `word`, and gives its sign and exponent as a long double has them, or -1 if it is not normal. */
function topOf(value: number): number {
  word.setFloat64(0, value);
  const top = word.getUint16(0);
  const exponent = (top & 0x7fff) >> 4;
  return exponent === 0 || exponent === 0x7ff ? -1 : (top & 0x8000) | (exponent + REBIAS);
}

/** In both readers, one addition of two exact halves does all the rounding. */
export const usualX87: UsualLongDoubles = {
  read(bytes, at) {
    const high = bytes.getUint32(at + 4, true);
    if (high < 0x80000000) return Number.NaN;
    return scaled(high * 2 ** 32 + bytes.getUint32(at, true), 63, bytes.getUint16(at + 8, true));
  },
  write(bytes, at, value) {
    const top = topOf(value);
    if (top < 0) return false;
    const low = word.getInt32(4);
    bytes.setInt32(at, low << 11, true);
    bytes.setInt32(at + 4, 0x80000000 | (word.getInt32(0) << 11) | (low >>> 21), true);
    bytes.setUint16(at + 8, top, true);
    return true;
  },
};

export const usualBinary128: UsualLongDoubles = {
  read(bytes, at) {
    const high = (0x10000 | bytes.getUint16(at + 12, true)) * 2 ** 32 + bytes.getUint32(at + 8, true);
    // The lowest word can only break a tie.
    const low = bytes.getUint32(at + 4, true) + (bytes.getInt32(at, true) === 0 ? 0 : 0.5);
    return scaled(high * 2 ** 32 + low, 80, bytes.getUint16(at + 14, true));
  },
  write(bytes, at, value) {
    const top = topOf(value);
    if (top < 0) return false;
    const [high, low] = [word.getInt32(0), word.getInt32(4)];
    bytes.setInt32(at, 0, true);
    bytes.setInt32(at + 4, low << 28, true);
    bytes.setInt32(at + 8, (high << 28) | (low >>> 4), true);
    bytes.setInt32(at + 12, (top << 16) | ((high & 0xfffff) >> 4), true);
    return true;
  },
};
