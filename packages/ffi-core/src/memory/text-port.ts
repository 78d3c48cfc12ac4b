// A text port copies whole strings to and from native memory with the runtime's own converters, which are far faster
// than a loop. It declines unusual text, which goes to layout-core's encodings, since they can say what is wrong.

/** What a port may write after the longest form of its text: the terminator, and the rest of a vector. */
export const SPARE_ROOM = 16;

export interface TextPort {
  /**
   * Writes text and a terminator at an address that has room for its longest form and {@link SPARE_ROOM}, and gives
   * the bytes of the text. It gives -1 for text that has a NUL or cannot be encoded.
   */
  put(text: string, address: number): number;
  /** The terminated text at an address. Undefined if it is not valid, or is very long. */
  get(address: number): string | undefined;
  /** The same for text of `size` bytes, which may have NULs. */
  getSized(address: number, size: number): string | undefined;
  /** The same as `get` for text from the C runtime's `malloc`, which is freed unless the result is undefined. */
  take(address: number): string | undefined;
}

export type TextPorts = Readonly<Record<"utf8" | "utf16", TextPort>>;
