// The owner for what C keeps beyond a call: a callback's results, and the `c.kept` arguments of a handle, a Block or a
// library. It keeps each thing until it is released as a whole, and gives equal values one copy.
import { Owner, type Thing } from "./owner.ts";

/** Past so many values of one type, remembering them would cost more than it saves. */
const MOST_REMEMBERED = 2 ** 18;

export class Store extends Owner {
  /** The address that each value was given, by what made it, such as a codec. */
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

  /** Also keeps what another store has, but for its handles, each of which must be told who keeps it. */
  absorb(other: Store): void {
    for (const thing of other.things) if (thing.kind !== "handle" && this.at(thing.address) !== thing) this.keep(thing);
    for (const [maker, made] of other.#made) for (const [value, address] of made) this.remember(maker, value, address);
  }

  override release(): void {
    this.#made.clear();
    super.release();
  }
}

/** What a `c.kept` argument can be kept by. */
export interface Keeper {
  /** Undefined once it has ended. */
  readonly store: Store | undefined;
}
