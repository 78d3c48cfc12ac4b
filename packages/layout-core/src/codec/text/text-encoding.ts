import { Fault } from "../../fault.ts";
import { limits } from "../../limits.ts";

export interface TextEncoding {
  /** Bytes in a code unit. */
  readonly unit: 1 | 2 | 4;
  /** What messages call its code units. */
  readonly units: string;
  /** Bytes that `text` takes, without a terminator. It refuses text that the encoding cannot carry. */
  sizeOf(text: string): number;
  /** Writes text that `sizeOf` has accepted. */
  put(bytes: DataView, at: number, text: string): void;
  get(bytes: DataView, at: number, size: number): string;
}

export function unencodable(text: string, index: number, encoding: string): Fault {
  const code = (text.codePointAt(index) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return new Fault(`U+${code} at index ${index} cannot be written in ${encoding}`, RangeError);
}

/** C would take the text to end at a NUL inside it. */
export function expectNoNul(text: string): void {
  const index = text.indexOf("\0");
  if (index >= 0) throw new Fault(`the text has an embedded NUL at index ${index}, where C would end it`);
}

/** Whether text has no half of a surrogate pair. */
export const isWellFormed = (text: string): boolean => (text as string & { isWellFormed(): boolean }).isWellFormed();

/** Not a literal, which a bundler prints as it is: one character outside ASCII makes a whole file slower to load. */
const REPLACEMENT = String.fromCharCode(0xfffd);

/** Whether text has U+FFFD, which a decoder puts in place of what it cannot read. */
export const hasReplacement = (text: string): boolean => text.includes(REPLACEMENT);

export function expectStringSize(size: number): number {
  if (size <= limits.stringSize) return size;
  throw new Fault(`the text is longer than the limit of ${limits.stringSize} bytes`, RangeError);
}

/** A string of `count` code points, made in pieces that fit in an argument list. */
export function fromUnits(count: number, unitAt: (index: number) => number): string {
  let text = "";
  for (let start = 0; start < count; start += 4096) {
    const piece: number[] = [];
    for (let index = start; index < count && index < start + 4096; index++) piece.push(unitAt(index));
    text += String.fromCodePoint(...piece);
  }
  return text;
}
