// Every thing that some Block keeps, by address. A program may copy an address from one Block to another as a plain
// bigint, and only this tells what that address lies in.
import type { Finder, Thing } from "./owner.ts";

/** Each thing is filed under the smallest page size that can hold it, so it overlaps at most two pages. */
const PAGE_SIZES = [8, 14, 20, 26, 32, 53].map((bits) => 2 ** bits);

interface Level {
  readonly size: number;
  readonly pages: Map<number, Set<Thing>>;
  /**
   * How many pages have become empty. They are deleted in batches, since deleting and re-adding a key slows a large
   * Map.
   */
  emptied: number;
}

const levels = PAGE_SIZES.map((size): Level => ({ size, pages: new Map(), emptied: 0 }));

function eachPageOf(thing: Thing, visit: (level: Level, page: number, thing: Thing) => void): void {
  const { address, end } = thing;
  const level = levels.find(({ size }) => end - address <= size) as Level;
  const first = Math.floor(address / level.size);
  visit(level, first, thing);
  if (Math.floor(end / level.size) !== first) visit(level, first + 1, thing);
}

function addTo({ pages }: Level, page: number, thing: Thing): void {
  if (!pages.get(page)?.add(thing)) pages.set(page, new Set([thing]));
}

function removeFrom(level: Level, page: number, thing: Thing): void {
  const { pages } = level;
  const things = pages.get(page);
  if (!things?.delete(thing) || things.size > 0 || ++level.emptied < Math.max(pages.size / 2, 256)) return;
  level.emptied = 0;
  for (const [each, { size }] of pages) if (size === 0) pages.delete(each);
}

const unlist = (thing: Thing): void => eachPageOf(thing, removeFrom);

/** Adds a thing to the directory, until the thing is released. */
export function list(thing: Thing): void {
  if (thing.unlist) return;
  thing.unlist = unlist;
  eachPageOf(thing, addTo);
}

/**
 * Finds one thing that contains the address, which is enough to keep the memory. A thing that only ends there is the
 * last choice.
 */
export const findListed: Finder = (address, found) => {
  let ending: Thing | undefined;
  for (const { size, pages } of levels) {
    for (const thing of (pages.size > 0 && pages.get(Math.floor(address / size))) || []) {
      if (address < thing.address || address > thing.end || thing.isGone) continue;
      if (address < thing.end || address === thing.address) return found(thing);
      ending = thing;
    }
  }
  if (ending) found(ending);
};
