// Size and alignment of every kind of type. Errors leave here as faults.
import { cachedPerTarget } from "../cache.ts";
import { Fault, within } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { Length, Member, RecordType, Type } from "../types/model.ts";
import { resolve, storageOf } from "../types/resolve.ts";
import { scalarOf, unitSizeOf } from "./scalars.ts";

/** Size, and alignment as a member, in bytes. An array without a fixed length has size 0. */
export interface Extent {
  readonly size: number;
  readonly align: number;
}

/** A declared member and where it lies. */
export interface PlacedMember {
  readonly member: Member;
  /** From the start of the record, in allocation order. */
  readonly bitOffset: number;
}
export interface Placement extends Extent {
  /** Every declared member in order, the anonymous ones too. */
  readonly members: readonly PlacedMember[];
}

export const alignUp = (value: number, align: number): number => Math.ceil(value / align) * align;

/** Where a record's declared members lie. */
export const placementOf = cachedPerTarget((record: RecordType, target): Placement => {
  let end = 0;
  let align = record.align ?? 1;
  const members = record.members.map((member) => {
    try {
      const type = extentOf(member.type, target);
      const natural = record.packed || member.packed ? 1 : type.align;
      const own = Math.min(Math.max(natural, member.align ?? 1), record.pack ?? Infinity);
      let bitOffset = record.kind === "union" ? 0 : member.bits ? end : alignUp(end, own * 8);
      if (member.bits && (bitOffset % (own * 8)) + member.bits > type.size * 8) bitOffset = alignUp(end, own * 8);
      if (member.offset !== undefined) bitOffset = member.offset * 8;
      end = Math.max(end, bitOffset + (member.bits ?? type.size * 8));
      align = Math.max(align, own);
      return { member, bitOffset };
    } catch (error) {
      throw within(error, `.${member.name}`);
    }
  });
  return { size: record.size ?? alignUp(Math.ceil(end / 8), align), align, members };
});

const repeated = ({ size, align }: Extent, length: Length): Extent => ({
  size: typeof length === "number" ? size * length : 0,
  align,
});

export const extentOf: (type: Type, target: Target) => Extent = cachedPerTarget((given: Type, target): Extent => {
  const type = resolve(given, target);
  switch (type.kind) {
    case "void":
    case "opaque":
      throw new Fault("an incomplete type has no size");
    case "scalar":
    case "enum":
      return scalarOf(type, target) as Extent;
    case "chars": {
      const size = unitSizeOf(type.encoding, target);
      return repeated({ size, align: size }, type.length);
    }
    case "bytes":
      return repeated({ size: 1, align: 1 }, type.length);
    case "array":
      return repeated(extentOf(type.element, target), type.length);
    case "struct":
    case "union":
      return placementOf(type, target);
    case "typedef": {
      const { size, align } = extentOf(type.type, target);
      return { size, align: type.align ?? align };
    }
    case "owned":
    case "tagged":
    case "converted":
      return extentOf(type.type, target);
    default:
      return { size: target.pointerSize, align: target.pointerSize };
  }
});

/** The members that a record's value has: those of anonymous records lifted, unnamed bit-fields left out. */
export const fieldsOf: (record: RecordType, target: Target) => readonly PlacedMember[] = cachedPerTarget(
  (record: RecordType, target) =>
    placementOf(record, target).members.flatMap((placed) => {
      const { member, bitOffset } = placed;
      if (!member.anonymous) return [placed];
      if (member.bits !== undefined) return [];
      const inner = fieldsOf(storageOf(member.type, target) as RecordType, target);
      return inner.map((field) => ({ member: field.member, bitOffset: bitOffset + field.bitOffset }));
    }),
);
