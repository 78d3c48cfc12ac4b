import type { Codec, Linked, Space } from "../codec/codec.ts";

/** The memory that live views look into, and who looks after it. */
export interface Anchor {
  /** Null once the memory is freed. */
  bytes: DataView | null;
  /** Where the memory ends in `bytes`, if that is known. */
  readonly end: number | undefined;
  /** For reading what pointers lead to. */
  space(): Space;
  /** Writes one value whole or not at all. */
  assign(codec: Codec, at: number, value: unknown, linked: Linked): void;
}
