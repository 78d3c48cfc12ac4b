// What we remember of a count, kept on the struct's value and on its arrays. A private field can no more be seen,
// compared or copied than a WeakMap's entry, and costs far less: the collector does extra work for each entry.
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

/** A subclass puts its fields on whatever object its base's constructor returns. */
class Existing {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: the fields are to go on this object
    return object;
  }
}

/** Engines may refuse a new field on an object that cannot be extended. */
let sealed: WeakMap<object, readonly CountNote[]> | undefined;

class Noted extends Existing {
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
