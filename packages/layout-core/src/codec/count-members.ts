// Members whose length or tag is kept in another member of the same struct.
import { Fault, within } from "../fault.ts";
import type { Target } from "../targets.ts";
import { type Codec, type Holder, type Linked, nowhere } from "./codec.ts";
import { memberOf } from "./holders.ts";
import { integerIn, type Slot } from "./slots.ts";

/** The member that holds a count or a tag. */
export interface CountMember {
  readonly slot: Slot;
  /** It as the plain integer that C sees. */
  readonly integer: Codec;
  /** The members that it describes. */
  readonly counted: Slot[];
  isTag: boolean;
}

/** A struct's member, with the member that holds its count or tag. */
export interface LinkedSlot extends Slot {
  readonly count: CountMember | undefined;
  /** Its place among the members that this describes. */
  readonly nth: number;
}

export function linkCounts(slots: readonly Slot[], target: Target): LinkedSlot[] {
  const byName = new Map(slots.map((slot) => [slot.name, slot]));
  const counts = new Map<Slot, CountMember>();
  return slots.map((slot) => {
    const link = slot.codec.dependence?.link;
    if (!link) return { ...slot, count: undefined, nth: 0 };
    const other = "member" in link ? byName.get(link.member) : undefined;
    const integer = other && integerIn(other, target);
    if (!integer) {
      const reason =
        "member" in link
          ? `its length or tag is to be in ${link.member}, which is not an integer member of the same struct`
          : "a member's length or tag cannot be in a parameter: name a member beside it";
      throw within(new Fault(reason), slot.step);
    }
    const count = counts.get(other) ?? { slot: other, integer, counted: [], isTag: false };
    counts.set(other, count);
    count.counted.push(slot);
    if (slot.codec.dependence?.isTag) count.isTag = true;
    return { ...slot, count, nth: count.counted.length - 1 };
  });
}

/** The counts and tags of a struct, each once. */
export const countsIn = (slots: readonly LinkedSlot[]): CountMember[] => [
  ...new Set(slots.flatMap(({ count }) => count ?? [])),
];

export const storedCount = ({ integer, slot }: CountMember, bytes: DataView, at: number): Linked =>
  integer.read(bytes, at + slot.offset, nowhere) as Linked;

/** Every integer codec takes a safe integer, and only the wide ones take a bigint. */
export function storeCount({ integer, slot }: CountMember, bytes: DataView, at: number, value: number | bigint): void {
  try {
    integer.write(bytes, at + slot.offset, Number.isSafeInteger(Number(value)) ? Number(value) : value, nowhere);
  } catch (error) {
    throw within(error, slot.step);
  }
}

/** What a slot's codec is told: its stored count or tag, or what is left of the struct's room. */
export function linkedAt(slot: LinkedSlot, bytes: DataView, at: number, room: Linked): Linked {
  if (slot.count) return storedCount(slot.count, bytes, at);
  return room === undefined || !slot.codec.flexible ? undefined : Number(room) - slot.offset;
}

/** What a struct's value has for one count or tag. It is read once, since a getter must run only once. */
export interface CountValues {
  readonly given: unknown;
  /** The values of the members that it describes, in their order. */
  readonly parts: unknown[];
}

/** An anonymous union's value is its parent's. */
export const partOf = (slot: Slot, holder: Holder): unknown => (slot.lifted ? holder : memberOf(holder, slot.name));

export const valuesOf = ({ slot, counted }: CountMember, holder: Holder): CountValues => ({
  given: memberOf(holder, slot.name),
  parts: counted.map((each) => partOf(each, holder)),
});

/** What a slot's value says of its count or tag. A member that is left out or NULL says nothing. */
export function impliedBy(slot: Slot, value: unknown): Linked {
  try {
    return value === undefined || value === null ? undefined : slot.codec.dependence?.implied(value);
  } catch (error) {
    throw within(error, slot.step);
  }
}

/** The count or tag that its members' values call for, on which they must agree. */
export function impliedCount({ slot, counted }: CountMember, parts: readonly unknown[]): Linked {
  let found: Linked;
  let by: Slot | undefined;
  for (let nth = 0; nth < counted.length; nth++) {
    const each = counted[nth] as Slot;
    const implied = impliedBy(each, parts[nth]);
    if (implied === undefined) continue;
    if (by && implied !== found && !each.codec.dependence?.isTag) {
      const reason = `it is left out, and ${by.name} needs ${found} but ${each.name} needs ${implied}: give ${slot.name}`;
      throw within(new Fault(reason, RangeError), slot.step);
    }
    found = implied;
    by = each;
  }
  return found;
}
