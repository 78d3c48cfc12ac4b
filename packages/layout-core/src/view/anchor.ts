import type { Codec, Linked, PointerScope } from "../codec/codec.ts";

export interface Life {
  isOver: boolean;
}

/** How views learn that their memory is gone. */
export interface Lifetime {
  /** Null once the memory is freed. */
  bytes: DataView | null;
  /** What each kind of generated accessor asks in place of `bytes`, by its class. */
  lives: Map<object, Life> | undefined;
}

/** The memory that live views look into, and who looks after it. */
export interface Anchor extends Lifetime {
  /** Where the memory ends in `bytes`, if that is known. */
  readonly end: number | undefined;
  /** For reading what pointers lead to. */
  space(): PointerScope;
  /** Encodes a value for the offset `at`. The memory does not change until the draft is committed. */
  draft(codec: Codec, at: number, value: unknown, linked: Linked): Draft;
}

/** A value that is checked and encoded, but not yet in its place. */
export interface Draft {
  commit(): void;
  /** Frees what was allocated for a value that will not be committed. */
  readonly discard?: (() => void) | undefined;
}

/**
 * An anchor's life, as an instance of `Kind`. Engines take a field for a constant until it has changed in some instance
 * of its class. So with a class for each type of view, the check costs nothing until a view of that type is freed.
 */
export function lifeOf(anchor: Anchor, Kind: new () => Life): Life {
  anchor.lives ??= new Map();
  const life = anchor.lives.get(Kind) ?? new Kind();
  anchor.lives.set(Kind, life);
  return life;
}

/** Makes every view of the memory refuse to be used. */
export function cutOff(anchor: Lifetime): void {
  anchor.bytes = null;
  for (const life of anchor.lives?.values() ?? []) life.isOver = true;
}
