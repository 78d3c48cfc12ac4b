import { attemptEach, Fault, stepping, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { zero } from "./bytes.ts";
import {
  type Access,
  type Codec,
  codec,
  type Field,
  type Flexible,
  type Lifted,
  nowhere,
  type PointerScope,
  type StructShape,
} from "./codec.ts";
import { countsIn, type LinkedField, linkCounts, linkedAt, valuesOf } from "./count-members.ts";
import { assignField, type CodecOf, codedFieldsOf, fillField, integerIn } from "./fields.ts";
import { isFollowing, keepFollowing, writeCount } from "./following.ts";
import { accelerate } from "./generate/records.ts";
import { expectHolder, memberOf, readingInto, refuseUnknownKeys } from "./holders.ts";
import { changedLast, noteAsRead, overlaps } from "./overlaps.ts";

/** A struct with counts gets generated code up to this many members. Engines do not optimise much larger functions. */
const MOST_UNROLLED = 64;

/** The function that fills in each member whose default is its record's size, in nested records too. */
function seedOf(fields: readonly Field[], size: number, target: Target): Codec["seed"] {
  const seeds = fields.flatMap((field): NonNullable<Codec["seed"]>[] => {
    const { offset, codec } = field;
    if (field.member.default === undefined)
      return codec.seed ? [(bytes, at) => codec.seed?.(bytes, at + offset, codec.size)] : [];
    return stepping(field.step, () => {
      const integer = integerIn(field, target);
      if (!integer) throw new Fault("only an integer can default to its record's size");
      integer.write(new DataView(new ArrayBuffer(integer.size)), 0, size, nowhere);
      return [(bytes, at) => integer.write(bytes, at + offset, size, nowhere)];
    });
  });
  if (seeds.length === 0) return undefined;
  return (bytes, at) => {
    for (const seed of seeds) seed(bytes, at, size);
  };
}

/** How to size a struct whose last member, `tail`, is flexible. */
function flexibleEnd(tail: LinkedField, size: number): Flexible {
  const flexible = tail.codec.flexible as Flexible;
  const total = (tailSize: () => number): number => Math.max(size, tail.offset + stepping(tail.step, tailSize));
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

/** As `fillField`, for a counted member. Its value was read to work out the count, and a getter must run only once. */
function fillCounted(field: LinkedField, bytes: DataView, at: number, value: unknown, scope: PointerScope): boolean {
  if (value === undefined) return false;
  try {
    field.codec.write(bytes, at + field.offset, value, scope, linkedAt(field, bytes, at, undefined));
  } catch (error) {
    throw within(error, field.step);
  }
  return true;
}

export function structCodec(record: RecordType, target: Target, codecOf: CodecOf): Codec {
  const { size } = extentOf(record, target);
  const fields = linkCounts(codedFieldsOf(record, target, codecOf), target);
  const known = new Set(fields.flatMap(({ keys }) => keys));
  const seed = seedOf(fields, size, target);
  const isOverlapped = overlaps(fields);
  const tail = fields.at(-1)?.codec.flexible ? fields.at(-1) : undefined;
  const flexible = tail && flexibleEnd(tail, size);
  const counts = countsIn(fields);
  const isCount = (field: Field): boolean => counts.some((count) => count.field.name === field.name);
  const others = fields.filter((field) => !isCount(field));
  const writeOrder = [...others.filter(({ count }) => !count), ...others.filter(({ count }) => count)];
  const releasing = fields.filter(({ codec }) => codec.release);

  const lifted: Lifted = {
    keys: [...known],
    fill(bytes, at, holder, scope) {
      let isComplete = true;
      seed?.(bytes, at, size);
      const values = counts.map((count) => {
        const read = valuesOf(count, holder);
        writeCount(count, bytes, at, holder, read, scope);
        if (read.given === undefined) isComplete = false;
        return read;
      });
      for (const field of isOverlapped ? changedLast(writeOrder, holder) : writeOrder) {
        const isFilled =
          field.count && !field.lifted
            ? fillCounted(field, bytes, at, values[counts.indexOf(field.count)]?.parts[field.nth], scope)
            : fillField(field, bytes, at, holder, scope, linkedAt(field, bytes, at, undefined));
        if (!isFilled) isComplete = false;
      }
      return isComplete;
    },
    assign(bytes, at, holder, scope, room) {
      const following = counts.filter((count) => isFollowing(count, holder, valuesOf(count, holder)));
      for (const field of fields) assignField(field, bytes, at, holder, scope, linkedAt(field, bytes, at, room));
      for (const count of following) keepFollowing(count, holder, valuesOf(count, holder).parts);
      if (isOverlapped) noteAsRead(holder);
    },
  };
  const careful: Access = {
    write(bytes, at, value, scope) {
      const holder = expectHolder(value);
      zero(bytes, at, flexible ? flexible.sizeFor(holder, undefined) : size);
      if (!lifted.fill(bytes, at, holder, scope)) refuseUnknownKeys(holder, known);
    },
    ...readingInto(lifted),
  };
  const isPlain = (field: LinkedField): boolean =>
    !field.count?.isTag && !field.lifted && !(field.name in Object.prototype);
  const writeMembers: StructShape["writeMembers"] = (bytes, at, value, members, scope) => {
    const holder = expectHolder(value);
    zero(bytes, at, size);
    seed?.(bytes, at, size);
    let index = 0;
    try {
      for (; index < members.length; index++) {
        const { codec, offset } = fields[index] as Field;
        if (members[index] !== undefined) codec.write(bytes, at + offset, members[index], scope);
      }
    } catch (error) {
      throw within(error, (fields[index] as Field).step);
    }
    if (members.includes(undefined)) refuseUnknownKeys(holder, known);
  };
  const canUnroll = fields.length > 0 && fields.every(isPlain) && !isOverlapped && !flexible;
  const hasText = fields.some(({ codec }) => codec.hides);
  const hasShape = canUnroll && counts.length === 0;
  return accelerate(
    record.name,
    codec({
      ...careful,
      size,
      follows: fields.some(({ codec }) => codec.follows),
      pointers: fields.some(({ codec }) => codec.pointers),
      shape: hasShape ? { kind: "struct", fields: fields, careful, writeMembers } : undefined,
      flexible,
      lifted,
      seed,
      release:
        releasing.length === 0
          ? undefined
          : (bytes, at, scope, room) =>
              attemptEach(releasing, (field) =>
                field.codec.release?.(bytes, at + field.offset, scope, linkedAt(field, bytes, at, room)),
              ),
    }),
    canUnroll && !hasShape && !hasText && fields.length <= MOST_UNROLLED
      ? { fields, writeOrder, known, careful }
      : undefined,
  );
}
