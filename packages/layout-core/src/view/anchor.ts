import type { Codec, Linked, PointerScope } from "../codec/codec.ts";
import type { Type } from "../types/model.ts";
import type { Cell } from "./cell.ts";

export interface Life {
  isOver: boolean;
}

/** How views learn that their memory is gone. */
export interface Lifetime {
  /** Null once the memory is freed. */
  bytes: DataView | null;
  /** The flags that generated accessors test in place of `bytes`, one for each type of view. See `lifeOf`. */
  lives: Map<object, Life> | undefined;
}

/** The memory behind live views. Its owner, such as a Block, implements this. */
export interface Anchor extends Lifetime {
  /** Where the memory ends in `bytes`, if that is known. */
  readonly end: number | undefined;
  /** The scope in which the memory's pointers are followed. */
  scope(): PointerScope;
  /** Encodes a value for the offset `at`. The memory does not change until the draft is committed. */
  draft(codec: Codec, at: number, value: unknown, linked: Linked): Draft;
  /** Runs several commits, and lets go of what their old pointers led to only after the last. */
  together?(commitAll: () => void): void;
  /** The count of this member was assigned without the member, so it may be more than the member has room for. */
  noteCount?(counted: Cell, type: Type): void;
}

/** A value that is checked and encoded, but not yet in its place. */
export interface Draft {
  commit(): void;
  /** Frees what was allocated for a value that will not be committed. */
  readonly discard?: (() => void) | undefined;
}

/**
 * The flag that tells one type of view that its memory is freed. Each type has its own class `Kind`, because engines treat
 * a field as a constant until it changes in some instance of its class. So the test is free until such a view is freed.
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
