// The owner for what C keeps beyond a call: a callback's results, and the `c.kept` arguments of a handle, a Block or a
// library. It keeps each thing until it is released as a whole, and gives equal values one copy.
import { Owner, type Thing } from "./owner.ts";

/** Past this many values of one type, remembering their addresses would cost more than sharing copies saves. */
const MOST_REMEMBERED = 2 ** 18;

export class Store extends Owner {
  /** The address of each value's copy, by the codec or signature that made the copy. */
  readonly #made = new Map<object, Map<unknown, number>>();
  #sweepAt = 64;

  recall(maker: object, value: unknown): number | undefined {
    return this.#made.get(maker)?.get(value);
  }

  remember(maker: object, value: unknown, address: number): number {
    const made = this.#made.get(maker) ?? new Map<unknown, number>();
    if (made.size >= MOST_REMEMBERED) made.clear();
    this.#made.set(maker, made.set(value, address));
    return address;
  }

  override keep(thing: Thing): void {
    super.keep(thing);
    if (this.things.length < this.#sweepAt) return;
    this.keepOnly(({ life, uses }) => uses !== undefined || !life?.isOver);
    this.#sweepAt = Math.max(this.things.length * 2, 64);
  }

  /** Keeps the things of another store too. Handles are left out: each must learn its new keeper, through `heldBy`. */
  absorb(other: Store): void {
    for (const thing of other.things) if (thing.kind !== "handle" && this.at(thing.address) !== thing) this.keep(thing);
    for (const [maker, made] of other.#made) for (const [value, address] of made) this.remember(maker, value, address);
  }

  override release(): void {
    this.#made.clear();
    super.release();
  }
}

/** A handle, a Block or a library, as the keeper of `c.kept` arguments. */
export interface Keeper {
  /** Undefined once the keeper has ended. */
  readonly store: Store | undefined;
}
