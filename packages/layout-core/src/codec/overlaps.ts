// Members that explicit offsets have put on top of each other.
import { Fault, within } from "../fault.ts";
import type { Field, Holder } from "./codec.ts";
import { Snapshot } from "./snapshot.ts";

const endBit = ({ bitOffset, member, codec }: Field): number => bitOffset + (member.bits ?? codec.size * 8);

/** Whether any members overlap. A pointer among them is refused: it would be followed whichever member is in use. */
export function overlaps(fields: readonly Field[]): boolean {
  let found = false;
  let furthest: Field | undefined;
  for (const field of fields.toSorted((a, b) => a.bitOffset - b.bitOffset)) {
    if (furthest && field.bitOffset < endBit(furthest) && endBit(field) > field.bitOffset) {
      const pointer = [furthest, field].find(({ codec }) => codec.follows || codec.release);
      const reason = `${furthest.name} and ${field.name} overlap, so the pointer may not be one: use a union or c.address`;
      if (pointer) throw within(new Fault(reason), pointer.step);
      found = true;
    }
    if (!furthest || endBit(field) > endBit(furthest)) furthest = field;
  }
  return found;
}

const asRead = new WeakMap<Holder, Snapshot>();

export function noteAsRead(holder: Holder): void {
  asRead.set(holder, new Snapshot(holder));
}

/** A value that was read has every member. Those that the user has changed since are written last, so that they win. */
export function changedLast<Each extends Field>(fields: readonly Each[], holder: Holder): readonly Each[] {
  const snapshot = asRead.get(holder);
  const before = snapshot?.before(holder);
  if (!snapshot || !before) return fields;
  const hasChanged = ({ keys }: Field): boolean =>
    keys.some((key) => key in before && (!Object.is(holder[key], before[key]) || snapshot.hasChanged(holder[key])));
  return fields.toSorted((a, b) => Number(hasChanged(a)) - Number(hasChanged(b)));
}
