// What the four rule families have in common. Names that end in `Bits` count bits; all others count bytes.
import type { Target } from "../../targets.ts";
import type { RecordType } from "../../types/model.ts";

/** One member, checked, with all that a rule needs to know of its type. */
export interface MemberFacts {
  /** Size and alignment of the declared type. */
  readonly size: number;
  readonly align: number;
  /** The part of `align` that MSVC keeps under packing. */
  readonly required: number;
  /** The member's own aligned attribute. */
  readonly aligned: number | undefined;
  /** Whether the member or its record has the packed attribute. */
  readonly packed: boolean;
  /** Undefined unless it is a bit-field. */
  readonly widthBits: number | undefined;
  readonly named: boolean;
}

/** A record as far as it has been laid out. */
export interface Progress {
  readonly record: RecordType;
  readonly target: Target;
  /** Where the room that is taken ends. In a union it is put back to 0 before each member. */
  endBits: number;
  align: number;
  /** MSVC only: the alignment that packing cannot lower, and the one that the size is rounded to. */
  required: number;
  sizeStep: number;
  /** Windows only: the storage unit of the member before, if that was a bit-field. It ends at `endBits`. */
  unit: { readonly size: number; readonly freeBits: number; readonly zeroWidth?: boolean } | undefined;
}

/** A compiler's way to lay out a record. */
export interface Family {
  /** Places the next member, and gives its bit offset. */
  place(progress: Progress, member: MemberFacts): number;
  /** The record's size, given the bytes that its members take. It defaults to rounding up to the alignment. */
  size?(progress: Progress, used: number): number;
}

/** The least multiple of `align` from `value` on. It uses no bit operators, since bit offsets pass 2^32. */
export const alignUp = (value: number, align: number): number => Math.ceil(value / align) * align;

/** An alignment as `#pragma pack` leaves it. */
export const underPack = (align: number, { pack }: RecordType): number => Math.min(align, pack ?? align);

/** GCC and clang: packing removes the type's alignment, the member's own raises it, and `#pragma pack` caps both. */
export function plainAlign(member: MemberFacts, record: RecordType): number {
  return underPack(Math.max(member.packed ? 1 : member.align, member.aligned ?? 1), record);
}

/** Takes `sizeBits` from `startBits` on, and gives `startBits`. */
export function take(progress: Progress, startBits: number, sizeBits: number): number {
  progress.endBits = startBits + sizeBits;
  return startBits;
}

/** Places a member that is no bit-field at the next multiple of `align`. */
export function placeWhole(progress: Progress, member: MemberFacts, align: number): number {
  progress.align = Math.max(progress.align, align);
  progress.unit = undefined;
  return take(progress, alignUp(progress.endBits, align * 8), member.size * 8);
}

/** Windows: places a bit-field in the open storage unit, if that has its type's size and room for it. */
export function joinUnit(progress: Progress, size: number, widthBits: number): number | undefined {
  const { unit, record } = progress;
  if (record.kind === "union" || unit?.size !== size || widthBits === 0 || widthBits > unit.freeBits) return undefined;
  progress.unit = { size, freeBits: unit.freeBits - widthBits };
  return progress.endBits - unit.freeBits;
}
