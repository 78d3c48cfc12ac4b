import type { Scope } from "./scope.ts";

/** A piece of memory whose size we know. */
export interface Holding {
  readonly address: number;
  readonly size: number;
  /** It is a Block or a typed array of the user's, not a copy of ours. */
  readonly isLent: boolean;
  readonly life: { readonly isOver: boolean };
  /** What keeps it. */
  readonly scope: Scope;
}

/** The memory that a call or a Block has put behind its pointers. */
export class Holdings {
  /** Most calls never look one up, so they are indexed only when one does. */
  #unindexed: Holding[] = [];
  #byAddress: Map<number, Holding> | undefined;
  #snapshot: ReadonlyMap<number, Holding> | undefined;

  add(holding: Holding): void {
    this.#unindexed.push(holding);
    this.#snapshot = undefined;
  }

  remove(holding: Holding): void {
    if (this.startingAt(holding.address) === holding) this.#index().delete(holding.address);
    this.#snapshot = undefined;
  }

  startingAt(address: number): Holding | undefined {
    return this.#index().get(address);
  }

  /** All of them as they are now, whatever is removed later. */
  snapshot(): ReadonlyMap<number, Holding> {
    this.#snapshot ??= new Map(this.#index());
    return this.#snapshot;
  }

  #index(): Map<number, Holding> {
    this.#byAddress ??= new Map();
    if (this.#unindexed.length === 0) return this.#byAddress;
    for (const holding of this.#unindexed) this.#byAddress.set(holding.address, holding);
    this.#unindexed = [];
    return this.#byAddress;
  }
}
