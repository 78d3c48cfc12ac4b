// Members that explicit offsets have put on top of each other.
import { Fault, within } from "../fault.ts";
import type { Holder } from "./codec.ts";
import type { Slot } from "./slots.ts";
import { Snapshot } from "./snapshot.ts";

const endBit = ({ bitOffset, member, codec }: Slot): number => bitOffset + (member.bits ?? codec.size * 8);

/** Whether any members overlap. A pointer among them is refused: it would be followed whichever member is in use. */
export function overlaps(slots: readonly Slot[]): boolean {
  let found = false;
  let furthest: Slot | undefined;
  for (const slot of slots.toSorted((a, b) => a.bitOffset - b.bitOffset)) {
    if (furthest && slot.bitOffset < endBit(furthest) && endBit(slot) > slot.bitOffset) {
      const pointer = [furthest, slot].find(({ codec }) => codec.follows || codec.release);
      const reason = `${furthest.name} and ${slot.name} overlap, so the pointer may not be one: use a union or c.address`;
      if (pointer) throw within(new Fault(reason), pointer.step);
      found = true;
    }
    if (!furthest || endBit(slot) > endBit(furthest)) furthest = slot;
  }
  return found;
}

const asRead = new WeakMap<Holder, Snapshot>();

export function noteAsRead(holder: Holder): void {
  asRead.set(holder, new Snapshot(holder));
}

/** A value that was read has every member. Those that the user has changed since are written last, so that they win. */
export function changedLast<Each extends Slot>(slots: readonly Each[], holder: Holder): readonly Each[] {
  const snapshot = asRead.get(holder);
  const before = snapshot?.before(holder);
  if (!snapshot || !before) return slots;
  const hasChanged = ({ keys }: Slot): boolean =>
    keys.some((key) => key in before && (!Object.is(holder[key], before[key]) || snapshot.hasChanged(holder[key])));
  return slots.toSorted((a, b) => Number(hasChanged(a)) - Number(hasChanged(b)));
}
