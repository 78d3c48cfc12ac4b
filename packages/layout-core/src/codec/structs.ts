import { attemptEach, Fault, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { zero } from "./bytes.ts";
import { type Access, type Codec, codec, type Flexible, type Lifted } from "./codec.ts";
import { accelerate } from "./generate/records.ts";
import { expectHolder, memberOf, readingInto, refuseUnknownKeys } from "./holders.ts";
import { linkedAt, nowhere, type TiedSlot, tie, writeSibling } from "./siblings.ts";
import { assignSlot, type CodecOf, fillSlot, integerIn, type Slot, slotsOf } from "./slots.ts";

const endBit = ({ bitOffset, member, codec }: Slot): number => bitOffset + (member.bits ?? codec.size * 8);

/** Explicit offsets may make members overlap. A pointer among them would be followed whichever member is in use. */
function overlaps(slots: readonly Slot[]): boolean {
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

function flexibleEnd(tail: TiedSlot, size: number): Flexible {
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
      const head = new DataView(new ArrayBuffer(tail.sibling ? size : 0));
      writeSibling(tail, head, 0, holder, nowhere);
      return total(() => flexible.sizeFor(memberOf(holder, tail.name), linkedAt(tail, head, 0, undefined)));
    },
    measure: (bytes, at, room, linked) =>
      room < size
        ? size
        : total(() => flexible.measure(bytes, at + tail.offset, room - tail.offset, linkedAt(tail, bytes, at, linked))),
  };
}

export function structCodec(record: RecordType, target: Target, codecOf: CodecOf): Codec {
  const { size } = extentOf(record, target);
  const slots = tie(slotsOf(record, target, codecOf), target);
  const known = new Set(slots.flatMap(({ keys }) => keys));
  const seed = seedOf(slots, size, target);
  const isOverlapped = overlaps(slots);
  const tail = slots.at(-1)?.codec.flexible ? slots.at(-1) : undefined;
  const flexible = tail && flexibleEnd(tail, size);
  const dependent = slots.filter(({ sibling }) => sibling);
  const writeOrder = [...slots.filter(({ sibling }) => !sibling), ...dependent];
  const releasing = slots.filter(({ codec }) => codec.release);

  const lifted: Lifted = {
    keys: [...known],
    fill(bytes, at, holder, space) {
      let isComplete = true;
      seed?.(bytes, at, size);
      for (const slot of dependent) writeSibling(slot, bytes, at, holder, space);
      for (const slot of writeOrder) {
        if (!fillSlot(slot, bytes, at, holder, space, linkedAt(slot, bytes, at, undefined))) isComplete = false;
      }
      return isComplete;
    },
    assign(bytes, at, holder, space, room) {
      for (const slot of slots) assignSlot(slot, bytes, at, holder, space, linkedAt(slot, bytes, at, room));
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
  const isPlain = (slot: TiedSlot): boolean => !slot.sibling && !slot.lifted && !(slot.name in Object.prototype);
  const hasShape = slots.length > 0 && slots.every(isPlain) && !isOverlapped && !flexible;
  return accelerate(
    record.name,
    codec({
      ...careful,
      size,
      follows: slots.some(({ codec }) => codec.follows),
      pointers: slots.some(({ codec }) => codec.pointers),
      shape: hasShape ? { kind: "struct", fields: slots, careful } : undefined,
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
