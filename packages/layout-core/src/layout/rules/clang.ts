// clang's rules, for Apple's targets and WebAssembly. A bit-field takes the next free bits, unless it would then
// reach beyond a storage unit of its type. Cases: test/layout-cases.ts.
import {
  alignUp,
  type Family,
  type MemberFacts,
  type Progress,
  placeWhole,
  plainAlign,
  take,
  underPack,
} from "./family.ts";

function placeBitField(progress: Progress, member: MemberFacts, widthBits: number): number {
  const { record, endBits } = progress;
  const { aligned = 0, packed } = member;
  const unpacked = Math.max(member.align, aligned);
  // No packing reaches a zero-width bit-field.
  if (widthBits === 0) return take(progress, alignUp(endBits, unpacked * 8), 0);

  // Under `#pragma pack` the packed attribute is ignored.
  const align = record.pack ? underPack(unpacked, record) : packed ? aligned : unpacked;
  if (member.named) progress.align = Math.max(progress.align, align);

  const overflows = !record.pack && align > 0 && (endBits % (align * 8)) + widthBits > member.size * 8;
  // An aligned attribute above the pack value is dropped, where GCC caps it.
  const step = overflows ? align : underPack(aligned, record) === aligned ? aligned : 0;
  return take(progress, step ? alignUp(endBits, step * 8) : endBits, widthBits);
}

export const clang: Family = {
  place: (progress, member) =>
    member.widthBits === undefined
      ? placeWhole(progress, member, plainAlign(member, progress.record))
      : placeBitField(progress, member, member.widthBits),
};
