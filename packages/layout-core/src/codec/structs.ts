import { attemptEach, Fault, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { zero } from "./bytes.ts";
import {
  type Access,
  type Codec,
  codec,
  type Flexible,
  type Lifted,
  nowhere,
  type PointerScope,
  type StructShape,
} from "./codec.ts";
import { countsIn, type LinkedSlot, linkCounts, linkedAt, valuesOf } from "./count-members.ts";
import { isFollowing, keepFollowing, writeCount } from "./following.ts";
import { accelerate } from "./generate/records.ts";
import { expectHolder, memberOf, readingInto, refuseUnknownKeys } from "./holders.ts";
import { changedLast, noteAsRead, overlaps } from "./overlaps.ts";
import { assignSlot, type CodecOf, fillSlot, integerIn, type Slot, slotsOf } from "./slots.ts";

/** Members of a struct with counts. Engines do not optimise much larger functions. */
const MOST_UNROLLED = 64;

/** What fills in the members that default to a record's size, here and in nested records. */
function seedOf(slots: readonly Slot[], size: number, target: Target): Codec["seed"] {
  const seeds = slots.flatMap((slot): NonNullable<Codec["seed"]>[] => {
    const { offset, codec } = slot;
    if (slot.member.default === undefined)
      return codec.seed ? [(bytes, at) => codec.seed?.(bytes, at + offset, codec.size)] : [];
    try {
      const integer = integerIn(slot, target);
      if (!integer) throw new Fault("only an integer can default to its record's size");
      integer.write(new DataView(new ArrayBuffer(integer.size)), 0, size, nowhere);
      return [(bytes, at) => integer.write(bytes, at + offset, size, nowhere)];
    } catch (error) {
      throw within(error, slot.step);
    }
  });
  if (seeds.length === 0) return undefined;
  return (bytes, at) => {
    for (const seed of seeds) seed(bytes, at, size);
  };
}

function flexibleEnd(tail: LinkedSlot, size: number): Flexible {
  const flexible = tail.codec.flexible as Flexible;
  const total = (tailSize: () => number): number => {
    try {
      return Math.max(size, tail.offset + tailSize());
    } catch (error) {
      throw within(error, tail.step);
    }
  };
  return {
    open: flexible.open,
    sizeFor(value) {
      const holder = value === undefined ? {} : expectHolder(value);
      const head = new DataView(new ArrayBuffer(tail.count ? size : 0));
      if (tail.count) writeCount(tail.count, head, 0, holder, valuesOf(tail.count, holder), nowhere);
      return total(() => flexible.sizeFor(memberOf(holder, tail.name), linkedAt(tail, head, 0, undefined)));
    },
    measure: (bytes, at, room, linked) =>
      room < size
        ? size
        : total(() => flexible.measure(bytes, at + tail.offset, room - tail.offset, linkedAt(tail, bytes, at, linked))),
  };
}

/** As `fillSlot`, for a member whose value has been read along with its count. */
function fillCounted(slot: LinkedSlot, bytes: DataView, at: number, value: unknown, space: PointerScope): boolean {
  if (value === undefined) return false;
  try {
    slot.codec.write(bytes, at + slot.offset, value, space, linkedAt(slot, bytes, at, undefined));
  } catch (error) {
    throw within(error, slot.step);
  }
  return true;
}

export function structCodec(record: RecordType, target: Target, codecOf: CodecOf): Codec {
  const { size } = extentOf(record, target);
  const slots = linkCounts(slotsOf(record, target, codecOf), target);
  const known = new Set(slots.flatMap(({ keys }) => keys));
  const seed = seedOf(slots, size, target);
  const isOverlapped = overlaps(slots);
  const tail = slots.at(-1)?.codec.flexible ? slots.at(-1) : undefined;
  const flexible = tail && flexibleEnd(tail, size);
  const counts = countsIn(slots);
  const isCount = (slot: Slot): boolean => counts.some((count) => count.slot.name === slot.name);
  const others = slots.filter((slot) => !isCount(slot));
  const writeOrder = [...others.filter(({ count }) => !count), ...others.filter(({ count }) => count)];
  const releasing = slots.filter(({ codec }) => codec.release);

  const lifted: Lifted = {
    keys: [...known],
    fill(bytes, at, holder, space) {
      let isComplete = true;
      seed?.(bytes, at, size);
      const values = counts.map((count) => {
        const read = valuesOf(count, holder);
        writeCount(count, bytes, at, holder, read, space);
        if (read.given === undefined) isComplete = false;
        return read;
      });
      for (const slot of isOverlapped ? changedLast(writeOrder, holder) : writeOrder) {
        const isFilled =
          slot.count && !slot.lifted
            ? fillCounted(slot, bytes, at, values[counts.indexOf(slot.count)]?.parts[slot.nth], space)
            : fillSlot(slot, bytes, at, holder, space, linkedAt(slot, bytes, at, undefined));
        if (!isFilled) isComplete = false;
      }
      return isComplete;
    },
    assign(bytes, at, holder, space, room) {
      const following = counts.filter((count) => isFollowing(count, holder, valuesOf(count, holder)));
      for (const slot of slots) assignSlot(slot, bytes, at, holder, space, linkedAt(slot, bytes, at, room));
      for (const count of following) keepFollowing(count, holder, valuesOf(count, holder).parts);
      if (isOverlapped) noteAsRead(holder);
    },
  };
  const careful: Access = {
    write(bytes, at, value, space) {
      const holder = expectHolder(value);
      zero(bytes, at, flexible ? flexible.sizeFor(holder, undefined) : size);
      if (!lifted.fill(bytes, at, holder, space)) refuseUnknownKeys(holder, known);
    },
    ...readingInto(lifted),
  };
  const isPlain = (slot: LinkedSlot): boolean => !slot.count?.isTag && !slot.lifted && !(slot.name in Object.prototype);
  const writeMembers: StructShape["writeMembers"] = (bytes, at, value, members, space) => {
    const holder = expectHolder(value);
    zero(bytes, at, size);
    seed?.(bytes, at, size);
    let index = 0;
    try {
      for (; index < members.length; index++) {
        const { codec, offset } = slots[index] as Slot;
        if (members[index] !== undefined) codec.write(bytes, at + offset, members[index], space);
      }
    } catch (error) {
      throw within(error, (slots[index] as Slot).step);
    }
    if (members.includes(undefined)) refuseUnknownKeys(holder, known);
  };
  const canUnroll = slots.length > 0 && slots.every(isPlain) && !isOverlapped && !flexible;
  const hasText = slots.some(({ codec }) => codec.hides);
  const hasShape = canUnroll && counts.length === 0;
  return accelerate(
    record.name,
    codec({
      ...careful,
      size,
      follows: slots.some(({ codec }) => codec.follows),
      pointers: slots.some(({ codec }) => codec.pointers),
      shape: hasShape ? { kind: "struct", fields: slots, careful, writeMembers } : undefined,
      flexible,
      lifted,
      seed,
      release:
        releasing.length === 0
          ? undefined
          : (bytes, at, space, room) =>
              attemptEach(releasing, (slot) =>
                slot.codec.release?.(bytes, at + slot.offset, space, linkedAt(slot, bytes, at, room)),
              ),
    }),
    canUnroll && !hasShape && !hasText && slots.length <= MOST_UNROLLED
      ? { slots, writeOrder, known, careful }
      : undefined,
  );
}
