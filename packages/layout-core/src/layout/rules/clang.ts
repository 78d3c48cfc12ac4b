// clang's rules, for Apple's targets and WebAssembly. A bit-field takes the next free bits, unless it would then
// reach beyond a storage unit of its type. Cases: test/layout-cases.ts.
import { alignUp, type Family, type Progress, placeWhole, plainAlign, type Slot, take, underPack } from "./family.ts";

function placeBitField(progress: Progress, slot: Slot, widthBits: number): number {
  const { record, endBits } = progress;
  const { aligned = 0, packed } = slot;
  const unpacked = Math.max(slot.align, aligned);
  // No packing reaches a zero-width bit-field.
  if (widthBits === 0) return take(progress, alignUp(endBits, unpacked * 8), 0);

  // Under `#pragma pack` the packed attribute is ignored.
  const align = record.pack ? underPack(unpacked, record) : packed ? aligned : unpacked;
  if (slot.named) progress.align = Math.max(progress.align, align);

  const overflows = !record.pack && align > 0 && (endBits % (align * 8)) + widthBits > slot.size * 8;
  // An aligned attribute above the pack value is dropped, where GCC caps it.
  const step = overflows ? align : underPack(aligned, record) === aligned ? aligned : 0;
  return take(progress, step ? alignUp(endBits, step * 8) : endBits, widthBits);
}

export const clang: Family = {
  place: (progress, slot) =>
    slot.widthBits === undefined
      ? placeWhole(progress, slot, plainAlign(slot, progress.record))
      : placeBitField(progress, slot, slot.widthBits),
};
