// What we remember of a count, kept on the struct's value and on its arrays. A private field can no more be seen,
// compared or copied than a WeakMap's entry, and costs far less: the collector does extra work for each entry.
import { Stamp } from "../stamp.ts";
import type { CountMember } from "./count-members.ts";

export interface CountNote {
  readonly member: CountMember;
  /** Who put the count in the value. The user's is noted only on an array that is longer than it. */
  readonly by: "us" | "C" | "user";
  readonly count: number;
  /** What the arrays called for then. */
  readonly implied: number;
  /** The count's key came before its arrays', as it then does in any copy of the value. */
  readonly isFirst: boolean;
}

/** Lets the values that have nothing to carry, which is nearly all, skip the search of replaced.ts. */
export const carrying = {
  /** Some array has been written with a count less than its length. */
  isNeeded: false,
  /** How many counts have been read since. */
  reads: 0,
};

/** Engines may refuse a new field on an object that cannot be extended. */
let sealed: WeakMap<object, readonly CountNote[]> | undefined;

class Noted extends Stamp {
  #notes: readonly CountNote[] | undefined;

  static on(object: object): readonly CountNote[] | undefined {
    return #notes in object ? object.#notes : sealed?.get(object);
  }

  static put(object: object, notes: readonly CountNote[]): void {
    if (#notes in object) object.#notes = notes;
    else if (Object.isExtensible(object)) new Noted(object).#notes = notes;
    else sealed = (sealed ?? new WeakMap()).set(object, notes);
  }
}

/** By the count's name, since one value may pass for several types. */
export function noteOn(object: object, { slot }: CountMember): CountNote | undefined {
  const notes = Noted.on(object);
  if (notes) for (const note of notes) if (note.member.slot.name === slot.name) return note;
  return undefined;
}

export const notesOn = (object: object): readonly CountNote[] => Noted.on(object) ?? [];

/** Replaces the note for a count, or takes it away. */
export function setNote(object: object, { slot }: CountMember, note: CountNote | undefined): void {
  const others = Noted.on(object)?.filter(({ member }) => member.slot.name !== slot.name);
  if (note) Noted.put(object, others?.length ? [...others, note] : [note]);
  else if (others) Noted.put(object, others);
}
