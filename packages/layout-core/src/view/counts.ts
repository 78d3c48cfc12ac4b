// Assigning a counted member of a view. Its count follows it, unless the user has given that count.
import type { Linked } from "../codec/codec.ts";
import { type CountMember, storeCount, storedCount } from "../codec/count-members.ts";
import type { Slot } from "../codec/slots.ts";
import type { Anchor } from "./anchor.ts";

/** What is known of the count at one offset: the user gave it, or else we set it to the least of these lengths. */
export type CountMark = "given" | { readonly count: number; readonly lengths: ReadonlyMap<Slot, number> };

/** Assigns a member of the struct that starts at `at`. `write` does so with the count that it is given. */
export type Assigning = (anchor: Anchor, at: number, value: unknown, write: (count?: Linked) => void) => void;

function mark(anchor: Anchor, at: number, known: CountMark): void {
  anchor.counts ??= new Map();
  anchor.counts.set(at, known);
}

/** A whole value has been written from `start` to `end`, in which the user gave the counts at these offsets. */
export function replaceMarks(anchor: Anchor, start: number, end: number, given: readonly number[]): void {
  const { counts } = anchor;
  if (counts && end - start < counts.size) for (let at = start; at < end; at++) counts.delete(at);
  else for (const at of counts?.keys() ?? []) if (at >= start && at < end) counts?.delete(at);
  for (const at of given) mark(anchor, at, "given");
}

export const assigningCount =
  ({ slot }: CountMember): Assigning =>
  (anchor, at, _value, write) => {
    write();
    mark(anchor, at + slot.offset, "given");
  };

const isNull = ({ codec, offset }: Slot, bytes: DataView, at: number): boolean =>
  codec.follows && !codec.flexible && codec.size === 8 && bytes.getBigUint64(at + offset) === 0n;

/** Members that share a count are assigned one at a time, so it is the length of the shortest that is not NULL. */
export function assigningCounted(count: CountMember, name: string): Assigning {
  const slot = count.counted.find((each) => each.name === name) as Slot;
  return (anchor, at, value, write) => {
    const [bytes, known] = [anchor.bytes as DataView, anchor.counts?.get(at + count.slot.offset)];
    if (known === "given") return write();
    const stored = Number(storedCount(count, bytes, at));
    const { implied, isCapacity } = slot.codec.dependence as NonNullable<Slot["codec"]["dependence"]>;
    const others = count.counted.filter((other) => other !== slot && !isNull(other, bytes, at));
    const lengthOf = (other: Slot): number =>
      (known?.count === stored ? known.lengths.get(other) : undefined) ?? stored;
    const lengths = new Map(others.map((other) => [other, lengthOf(other)]));
    if (value !== null) lengths.set(slot, Math.max(Number(implied(value)), isCapacity ? stored : 0));
    const least = lengths.size > 0 ? Math.min(...lengths.values()) : 0;
    // Tried first, so that a count which does not fit changes nothing.
    storeCount(count, new DataView(new ArrayBuffer(32)), -count.slot.offset, least);
    write(least);
    storeCount(count, bytes, at, least);
    if (count.counted.length > 1) mark(anchor, at + count.slot.offset, { count: least, lengths });
  };
}
