// MSVC's rules. A bit-field lies in a storage unit of its declared type, which it shares only with neighbours whose
// types have the same size. An alignment that was asked for with `__declspec(align)` is "required": packing does not
// lower it. MSVC has no packed attribute, so that stands for `#pragma pack(1)`. Cases: test/layout-cases.ts.
import { alignUp, type Family, joinUnit, type MemberFacts, type Progress, placeWhole, take } from "./family.ts";
import { msvcPack } from "./quirks.ts";

const packOf = ({ record, target }: Progress): number => msvcPack(record.packed ? 1 : record.pack, target);

function placeBitField(progress: Progress, { size }: MemberFacts, widthBits: number, align: number): number {
  // A zero-width bit-field closes an open unit, and does nothing else.
  if (widthBits === 0 && !progress.unit) return progress.endBits;
  // One that joins a unit has no say in any alignment.
  const joined = joinUnit(progress, size, widthBits);
  if (joined !== undefined) return joined;

  progress.unit = widthBits === 0 ? undefined : { size, freeBits: size * 8 - widthBits };
  // In a union it takes a whole unit, even with no width, and does not align the union.
  if (progress.record.kind === "union") return take(progress, 0, size * 8);

  // Its alignment is not required of the record, and rounds the size only as far as packing allows. So a record can
  // be smaller than its alignment.
  progress.align = Math.max(progress.align, align);
  progress.sizeStep = Math.max(progress.sizeStep, Math.min(align, packOf(progress)));
  return take(progress, alignUp(progress.endBits, align * 8), widthBits === 0 ? 0 : size * 8);
}

function place(progress: Progress, member: MemberFacts): number {
  const required = Math.max(member.required, member.aligned ?? 1);
  const align = Math.max(required, member.packed ? 1 : Math.min(member.align, packOf(progress)));
  if (member.widthBits !== undefined) return placeBitField(progress, member, member.widthBits, align);
  progress.required = Math.max(progress.required, required);
  progress.sizeStep = Math.max(progress.sizeStep, align);
  return placeWhole(progress, member, align);
}

/** No record has size 0. */
function size({ record, align, required, sizeStep }: Progress, used: number): number {
  if (used > 0) return alignUp(used, sizeStep);
  const isUnionOfArrays = record.kind === "union" && record.members.some(({ bits }) => bits === undefined);
  return isUnionOfArrays ? align : Math.max(required, 4);
}

export const msvc: Family = { place, size };
