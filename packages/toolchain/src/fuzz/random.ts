// Seeded choices. Each case has a stream of its own, so that one case can be made again without those before it.
import { createHash } from "node:crypto";

export interface Random {
  /** True with the given probability. */
  chance(probability: number): boolean;
  /** A whole number, both ends included. */
  between(least: number, most: number): number;
  pick<Item>(items: readonly Item[]): Item;
  list<Item>(length: number, make: (index: number) => Item): Item[];
  /** An unsigned integer of that many random bits. */
  bits(count: number): bigint;
}

/** The stream for a seed and a case's number: SHA-256 of both and a counter, which is the same on every machine. */
export function seeded(seed: number, index: number): Random {
  let block = Buffer.alloc(0);
  let drawn = 0;
  const word = (): number => {
    if (drawn % 8 === 0) block = createHash("sha256").update(`${seed} ${index} ${drawn}`).digest();
    return block.readUInt32LE((drawn++ % 8) * 4);
  };
  const between = (least: number, most: number): number => least + Math.floor((word() / 2 ** 32) * (most - least + 1));
  const list: Random["list"] = (length, make) => Array.from({ length }, (_, at) => make(at));
  return {
    between,
    list,
    chance: (probability) => word() / 2 ** 32 < probability,
    pick: <Item>(items: readonly Item[]): Item => items[between(0, items.length - 1)] as Item,
    bits(count) {
      const words = list(Math.ceil(count / 32), word);
      return BigInt.asUintN(
        count,
        words.reduce((all, next) => (all << 32n) | BigInt(next), 0n),
      );
    },
  };
}
