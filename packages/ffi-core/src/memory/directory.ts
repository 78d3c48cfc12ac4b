// Every thing that some Block keeps, by address. A program may copy an address from one Block to another as a plain
// bigint, and only this tells what that address lies in.
import type { Finder, Thing } from "./owner.ts";

/** A thing is filed under the smallest of these pages that is as large as it is, so it lies in at most two of them. */
const PAGE_SIZES = [8, 14, 20, 26, 32, 53].map((bits) => 2 ** bits);

const levels = PAGE_SIZES.map((size) => ({ size, pages: new Map<number, Set<Thing>>() }));

function eachPageOf({ address, end }: Thing, visit: (pages: Map<number, Set<Thing>>, page: number) => void): void {
  const { size, pages } = levels.find(({ size }) => end - address <= size) as (typeof levels)[number];
  const [first, last] = [Math.floor(address / size), Math.floor(end / size)];
  visit(pages, first);
  if (last !== first) visit(pages, last);
}

function unlist(thing: Thing): void {
  eachPageOf(thing, (pages, page) => {
    const things = pages.get(page);
    if (things?.delete(thing) && things.size === 0) pages.delete(page);
  });
}

/** It stays listed until it is released. */
export function list(thing: Thing): void {
  if (thing.unlist) return;
  thing.unlist = unlist;
  eachPageOf(thing, (pages, page) => void (pages.get(page)?.add(thing) ?? pages.set(page, new Set([thing]))));
}

/** It gives one thing, since any that holds an address keeps its memory. One that only ends there comes last. */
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
