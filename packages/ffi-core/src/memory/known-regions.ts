import type { Scope } from "./scope.ts";

/** A piece of memory whose size we know. */
export interface Region {
  readonly address: number;
  readonly size: number;
  /** It is a Block or a typed array of the user's, not a copy of ours. */
  readonly isLent: boolean;
  readonly life: { readonly isOver: boolean };
  /** The scope that keeps it. */
  readonly scope: Scope;
}

/** Searching so many costs less than making a Map. */
const FEW = 8;

/** The regions that a call or a Block has put behind its pointers. */
export class KnownRegions {
  /** Most calls never look one up, so they are indexed only when one does. */
  #unindexed: Region[] = [];
  #byAddress: Map<number, Region> | undefined;
  #snapshot: ReadonlyMap<number, Region> | undefined;

  add(region: Region): void {
    this.#unindexed.push(region);
    this.#snapshot = undefined;
  }

  remove(region: Region): void {
    if (this.startingAt(region.address) === region) this.#index().delete(region.address);
    this.#snapshot = undefined;
  }

  startingAt(address: number): Region | undefined {
    const regions = this.#unindexed;
    if (this.#byAddress || regions.length > FEW) return this.#index().get(address);
    for (let index = regions.length - 1; index >= 0; index--)
      if (regions[index]?.address === address) return regions[index];
    return undefined;
  }

  /** Whether an address lies within a copy of ours. */
  hasCopyAround(address: number): boolean {
    return [...this.#index().values()].some(
      (it) => !it.isLent && address >= it.address && address < it.address + it.size,
    );
  }

  /** All of them as they are now, whatever is removed later. */
  snapshot(): ReadonlyMap<number, Region> {
    this.#snapshot ??= new Map(this.#index());
    return this.#snapshot;
  }

  #index(): Map<number, Region> {
    this.#byAddress ??= new Map();
    if (this.#unindexed.length === 0) return this.#byAddress;
    for (const region of this.#unindexed) this.#byAddress.set(region.address, region);
    this.#unindexed = [];
    return this.#byAddress;
  }
}
