// Members whose length or tag is kept in a member beside them.
import { Fault, within } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { Codec, Holder, Linked, Space } from "./codec.ts";
import { memberOf } from "./holders.ts";
import { integerIn, type Slot } from "./slots.ts";

/** For a codec that needs no pointers followed. */
export const nowhere: Space = { later: () => nowhere };

/** A struct's member, with the way to its link. */
export interface TiedSlot extends Slot {
  readonly sibling: { readonly slot: Slot; readonly integer: Codec } | undefined;
}

export function tie(slots: readonly Slot[], target: Target): TiedSlot[] {
  const byName = new Map(slots.map((slot) => [slot.name, slot]));
  return slots.map((slot) => {
    const link = slot.codec.dependence?.link;
    if (!link) return { ...slot, sibling: undefined };
    const other = "member" in link ? byName.get(link.member) : undefined;
    const integer = other && integerIn(other, target);
    if (integer) return { ...slot, sibling: { slot: other, integer } };
    const reason =
      "member" in link
        ? `its length or tag is to be in ${link.member}, which is not an integer member of the same struct`
        : "a member's length or tag cannot be in a parameter: name a member beside it";
    throw within(new Fault(reason), slot.step);
  });
}

/** What a slot's codec is told: its sibling's stored value, or what is left of the struct's room. */
export function linkedAt(slot: TiedSlot, bytes: DataView, at: number, room: Linked): Linked {
  const { sibling } = slot;
  if (sibling) return sibling.integer.read(bytes, at + sibling.slot.offset, nowhere) as Linked;
  return room === undefined || !slot.codec.flexible ? undefined : Number(room) - slot.offset;
}

/** What a slot's value says of its link. */
function impliedBy(slot: TiedSlot, holder: Holder): Linked {
  const value = slot.lifted ? holder : memberOf(holder, slot.name);
  try {
    return value === undefined ? undefined : slot.codec.dependence?.implied(value);
  } catch (error) {
    throw within(error, slot.step);
  }
}

/** Writes a slot's sibling as the holder has it, or as the slot's value implies if it is left out. */
export function writeSibling(slot: TiedSlot, bytes: DataView, at: number, holder: Holder, space: Space): void {
  if (!slot.sibling) return;
  const { slot: other, integer } = slot.sibling;
  const given = memberOf(holder, other.name);
  const implied = given === undefined ? impliedBy(slot, holder) : undefined;
  try {
    if (given !== undefined) other.codec.write(bytes, at + other.offset, given, space);
    else if (implied !== undefined) integer.write(bytes, at + other.offset, narrowed(implied), space);
  } catch (error) {
    throw within(error, other.step);
  }
}

/** Every integer codec takes a safe integer, and only the wide ones take a bigint. */
const narrowed = (value: number | bigint): number | bigint =>
  Number.isSafeInteger(Number(value)) ? Number(value) : value;
