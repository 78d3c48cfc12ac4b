/** A piece of memory whose size we know. */
export interface Holding {
  readonly address: number;
  readonly size: number;
  /** It is a Block or a typed array of the user's, not a copy of ours. */
  readonly isLent: boolean;
  readonly life: { readonly isOver: boolean };
}

/** The memory that a call or a Block has put behind its pointers. */
export class Holdings {
  readonly #byAddress = new Map<number, Holding>();
  #snapshot: readonly Holding[] | undefined;

  add(holding: Holding): void {
    this.#byAddress.set(holding.address, holding);
    this.#snapshot = undefined;
  }

  remove(holding: Holding): void {
    if (this.#byAddress.get(holding.address) === holding) this.#byAddress.delete(holding.address);
    this.#snapshot = undefined;
  }

  startingAt(address: number): Holding | undefined {
    return this.#byAddress.get(address);
  }

  /** All of them as they are now, whatever is removed later. */
  snapshot(): readonly Holding[] {
    this.#snapshot ??= [...this.#byAddress.values()];
    return this.#snapshot;
  }
}
