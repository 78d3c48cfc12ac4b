import { attemptEach, Fault, stepping, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { zero } from "./bytes.ts";
import {
  type Access,
  type Codec,
  codec,
  type Flexible,
  type Holder,
  type Lifted,
  type Linked,
  type PointerScope,
  type StructShape,
} from "./codec.ts";
import {
  type CountMember,
  countsIn,
  type LinkedSlot,
  linkCounts,
  linkedAt,
  nowhere,
  storedCount,
} from "./count-members.ts";
import { type CountBefore, countBefore, isTag, noteCount, writeCount } from "./count-origins.ts";
import { accelerate } from "./generate/records.ts";
import { expectHolder, memberOf, readingInto, refuseUnknownKeys } from "./holders.ts";
import { changedLast, noteAsRead, overlaps } from "./overlaps.ts";
import { updateKeepingRest } from "./rest.ts";
import { assignSlot, type CodecOf, fillSlot, integerIn, type Slot, slotsOf } from "./slots.ts";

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
      if (tail.count) writeCount(tail.count, head, 0, holder, holder, nowhere);
      return total(() => flexible.sizeFor(memberOf(holder, tail.name), linkedAt(tail, head, 0, undefined)));
    },
    measure: (bytes, at, room, linked) =>
      room < size
        ? size
        : total(() => flexible.measure(bytes, at + tail.offset, room - tail.offset, linkedAt(tail, bytes, at, linked))),
  };
}

/** The counts and what they count, each read once. An anonymous union needs the holder itself. */
function countedMembers(counts: readonly CountMember[], holder: Holder): Holder {
  if (counts.some(isTag)) return holder;
  const members: Holder = {};
  for (const { slot, counted } of counts) {
    members[slot.name] = memberOf(holder, slot.name);
    for (const { name } of counted) members[name] = memberOf(holder, name);
  }
  return members;
}

interface CountsSent {
  readonly counts: readonly CountMember[];
  readonly before: readonly (CountBefore | undefined)[];
}

/** Reads a struct that has counts into its value. */
function assignCounted(
  slots: readonly LinkedSlot[],
  counts: readonly CountMember[],
  bytes: DataView,
  at: number,
  holder: Holder,
  space: PointerScope,
  room: Linked,
): void {
  const members = countedMembers(counts, holder);
  const sent = space.countsSent?.get(holder) as CountsSent | undefined;
  const before = sent?.counts === counts ? sent.before : counts.map((count) => countBefore(count, holder, members));
  for (const slot of slots) {
    const linked = linkedAt(slot, bytes, at, room);
    if (!slot.count || isTag(slot.count)) {
      assignSlot(slot, bytes, at, holder, space, linked);
      continue;
    }
    const { codec, name, offset } = slot;
    const old = memberOf(members, name);
    const isAsSent = before[counts.indexOf(slot.count)]?.count === Number(linked);
    const now = stepping(slot.step, () =>
      isAsSent
        ? updateKeepingRest(codec, bytes, at + offset, old, space, linked)
        : codec.update(bytes, at + offset, old, space, linked),
    );
    holder[name] = now;
    if (members !== holder) members[name] = now;
  }
  for (const [index, count] of counts.entries()) {
    const was = before[index];
    if (was) noteCount(count, holder, members, was, Number(storedCount(count, bytes, at)));
  }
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
      const members = counts.length > 0 ? countedMembers(counts, holder) : holder;
      for (const count of counts) {
        writeCount(count, bytes, at, holder, members, space);
        if (memberOf(members, count.slot.name) === undefined) isComplete = false;
      }
      if (counts.length > 0)
        space.countsSent?.set(holder, { counts, before: counts.map((count) => countBefore(count, holder, members)) });
      for (const slot of isOverlapped ? changedLast(writeOrder, holder) : writeOrder) {
        if (!fillSlot(slot, bytes, at, slot.count ? members : holder, space, linkedAt(slot, bytes, at, undefined)))
          isComplete = false;
      }
      return isComplete;
    },
    assign(bytes, at, holder, space, room) {
      if (counts.length > 0) assignCounted(slots, counts, bytes, at, holder, space, room);
      else for (const slot of slots) assignSlot(slot, bytes, at, holder, space, linkedAt(slot, bytes, at, room));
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
  const isPlain = (slot: LinkedSlot): boolean => !slot.count && !slot.lifted && !(slot.name in Object.prototype);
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
  const hasShape = slots.length > 0 && slots.every(isPlain) && !isOverlapped && !flexible;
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
  );
}
