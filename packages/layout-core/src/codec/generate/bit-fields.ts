// Expressions for a bit-field of at most 32 bits. They touch only the bytes that it has bits in, one at a time.
import type { BitRange } from "../codec.ts";

/** The part of a bit-field that lies in one byte: `mask << position` there, and `mask << weight` in the value. */
interface Stretch {
  readonly byte: string;
  readonly mask: number;
  readonly position: number;
  readonly weight: number;
}

function stretchesOf({ shift, width }: BitRange, littleEndian: boolean, at: string): Stretch[] {
  return Array.from({ length: Math.ceil((shift + width) / 8) }, (_, index) => {
    const [from, to] = [Math.max(shift, index * 8), Math.min(shift + width, index * 8 + 8)];
    return {
      byte: `${at} + ${index}`,
      mask: 2 ** (to - from) - 1,
      position: littleEndian ? from - index * 8 : index * 8 + 8 - to,
      weight: littleEndian ? from - shift : shift + width - to,
    };
  });
}

/** The lowest `width` bits of `value`, as a number. */
export const lowBits = (value: string, width: number, isSigned: boolean): string =>
  `(${value} << ${32 - width} ${isSigned ? ">>" : ">>>"} ${32 - width})`;

export function loadBits(range: BitRange, littleEndian: boolean, bytes: string, at: string): string {
  const terms = stretchesOf(range, littleEndian, at).map(
    ({ byte, mask, position, weight }) => `(${bytes}.getUint8(${byte}) >> ${position} & ${mask}) << ${weight}`,
  );
  return `(${terms.join(" | ")})`;
}

export function storeBits(range: BitRange, littleEndian: boolean, bytes: string, at: string, value: string): string {
  const stores = stretchesOf(range, littleEndian, at).map(({ byte, mask, position, weight }) => {
    const others = mask === 0xff ? "" : `${bytes}.getUint8(${byte}) & ${~(mask << position)} | `;
    return `${bytes}.setUint8(${byte}, ${others}(${value} >> ${weight} & ${mask}) << ${position});`;
  });
  return `{ ${stores.join(" ")} }`;
}
