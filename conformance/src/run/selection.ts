// Which cases a run takes.
import { createHash } from "node:crypto";

/** Part `index` of `count`, numbered from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface Selection {
  /** Only the cases whose `suite/name` contains this, in capitals or not. */
  readonly filter?: string | undefined;
  readonly shard?: Shard | undefined;
}

/** Reads `--shard`. */
export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new Error(`--shard: expected i/n with i from 1 to n, such as 2/4, got ${JSON.stringify(text)}`);
}

/** Whether a case is taken. Its shard follows from its name alone, so machines need not agree on a list. */
export function selects({ filter = "", shard }: Selection, id: string): boolean {
  if (!id.toLowerCase().includes(filter.toLowerCase())) return false;
  return !shard || createHash("sha256").update(id).digest().readUInt32BE() % shard.count === shard.index - 1;
}
