// A union that was read: a copy of its bytes, from which a member is decoded when it is asked for.
import { Fault, located } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { copy, formOf } from "./bytes.ts";
import type { Holder, Space } from "./codec.ts";
import { isHolder, listKeys } from "./holders.ts";
import { nowhere } from "./siblings.ts";
import { assignSlot, fillSlot, type Slot } from "./slots.ts";

/** The unions that a value was read from: several, if it has anonymous ones. */
const copies = new WeakMap<object, UnionCopy[]>();

export const copiesIn = (holder: object): readonly UnionCopy[] => copies.get(holder) ?? [];

/** The structure of a value as it is now, sharing its leaves. */
function snapshot(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(snapshot);
  if (formOf(value)) return (value as Uint8Array).slice();
  if (!isHolder(value)) return value;
  return new Map(plainKeys(value).map((key) => [key, snapshot(value[key])]));
}

function plainKeys(holder: Holder): string[] {
  const lazy = copiesIn(holder).flatMap(({ arms }) => arms.flatMap(({ keys }) => keys));
  return Object.keys(holder).filter((key) => !lazy.includes(key));
}

function isAsIn(value: unknown, before: unknown): boolean {
  if (Array.isArray(value) || formOf(value)) {
    const [now, then] = [value, before] as [unknown[], unknown[] | undefined];
    return now.length === then?.length && now.every((element, index) => isAsIn(element, then[index]));
  }
  if (!isHolder(value) || !(before instanceof Map)) return Object.is(value, before);
  const keys = plainKeys(value);
  const isSame = keys.length === before.size && keys.every((key) => isAsIn(value[key], before.get(key)));
  return isSame && copiesIn(value).every((inner) => inner.changed().length === 0);
}

export interface UnionFacts {
  readonly record: RecordType;
  readonly target: Target;
  readonly arms: readonly Slot[];
  readonly size: number;
}

interface Decoded {
  readonly holder: Holder;
  /** How it looked when it was decoded; undefined once it has been assigned to. */
  before: unknown;
}

export class UnionCopy {
  readonly facts: UnionFacts;
  readonly arms: readonly Slot[];
  readonly #bytes: DataView;
  readonly #space: Space;
  /** Arms stay as they were handed out, so that a change to one (`event.key.repeat = 1`) is not lost. */
  readonly #decoded = new Map<Slot, Decoded>();

  constructor(holder: Holder, facts: UnionFacts, bytes: DataView, at: number, space: Space) {
    this.facts = facts;
    this.arms = facts.arms;
    this.#bytes = new DataView(new ArrayBuffer(facts.size));
    this.#space = facts.arms.some(({ codec }) => codec.pointers) ? space.later() : nowhere;
    copy(this.#bytes, 0, bytes, at, facts.size);
    copies.set(holder, [...copiesIn(holder).filter((other) => other.facts.record !== facts.record), this]);
  }

  /** The arms that the user has changed. */
  changed(): Slot[] {
    return [...this.#decoded]
      .filter(([, { holder, before }]) => !before || !isAsIn(holder, before))
      .map(([arm]) => arm);
  }

  get(arm: Slot, key: string): unknown {
    try {
      return this.#decode(arm).holder[key];
    } catch (error) {
      throw located(error, this.facts.record.name);
    }
  }

  set(arm: Slot, key: string, value: unknown): void {
    let holder: Holder = {};
    if (arm.lifted && !arm.codec.follows) {
      this.get(arm, key);
      holder = this.#decode(arm).holder;
    } else if (arm.lifted) {
      holder = this.#decoded.get(arm)?.holder ?? holder;
    }
    holder[key] = value;
    this.#decoded.clear();
    this.#decoded.set(arm, { holder, before: undefined });
  }

  /** Writes the bytes that were read, with the user's change over them as C's assignment to that member would be. */
  writeTo(bytes: DataView, at: number, space: Space): void {
    const changed = this.changed();
    if (changed.length > 1) {
      throw new Fault(
        `a union holds one member, and ${listKeys(changed.flatMap(({ keys }) => keys))} were all changed`,
      );
    }
    copy(bytes, at, this.#bytes, 0, this.facts.size);
    this.#space.share?.(this.#bytes, space);
    for (const arm of changed) fillSlot(arm, bytes, at, (this.#decoded.get(arm) as Decoded).holder, space, undefined);
  }

  #decode(arm: Slot): Decoded {
    const changed =
      this.#decoded.size > 0 && !(this.#decoded.size === 1 && this.#decoded.has(arm)) ? this.changed() : [];
    if (changed.some((other) => other !== arm)) {
      // Another arm was changed, and this one must show it.
      if (changed.some(({ codec }) => codec.follows)) {
        throw new Fault("a member with pointers was assigned, so the others have no bytes until C is called");
      }
      const bytes = new DataView(new ArrayBuffer(this.facts.size));
      this.writeTo(bytes, 0, this.#space);
      copy(this.#bytes, 0, bytes, 0, this.facts.size);
      for (const [other, decoded] of this.#decoded) {
        if (changed.includes(other)) decoded.before = snapshot(decoded.holder);
        else this.#decoded.delete(other);
      }
    }
    let decoded = this.#decoded.get(arm);
    if (!decoded) {
      const holder = {};
      assignSlot(arm, this.#bytes, 0, holder, this.#space, undefined);
      decoded = { holder, before: snapshot(holder) };
      this.#decoded.set(arm, decoded);
    }
    return decoded;
  }
}
