// GCC's rules on Linux. They are clang's for all that has no alignment of its own. Cases: test/layout-cases.ts.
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
import { biggestAlign, unnamedBitFieldsAlignRecord } from "./quirks.ts";

/**
 * A bit-field as wide as a machine integer, at a place that suits one, is treated as that integer.
 * Gives the alignment that it gains so, or 0.
 */
export function wholeIntegerAlign({ target }: Progress, member: MemberFacts, atBits: number): number {
  const size = (member.widthBits ?? 0) / 8;
  if (![1, 2, 4, 8, 16].includes(size) || (member.packed && size > 1)) return 0;
  const align = Math.min(size, biggestAlign(target));
  if (atBits % (align * 8) !== 0) return 0;
  // i686 lowers 8 to 4 for a member, but not for one with an aligned attribute.
  return size === 8 && !member.aligned ? target.align64 : align;
}

/**
 * GCC counts a position as whole blocks and a rest, and rounds only the rest to a bit-field's type. That shows when
 * a typedef is aligned beyond a block. Gives the start of the block in which `atBits` lies.
 */
function blockStartBits(progress: Progress, atBits: number): number {
  return atBits - (atBits % (blockSize(progress) * 8));
}

const blockSize = ({ record, target }: Progress): number => Math.max(record.align ?? 1, biggestAlign(target));

/** Rounds up to `align`, counting from `originBits`. */
export const alignFrom = (originBits: number, atBits: number, align: number): number =>
  originBits + alignUp(atBits - originBits, align * 8);

/** Moves to a member's own alignment, and gives the new position with the start of the block that it counts in. */
export function skipTo(progress: Progress, atBits: number, align: number): [atBits: number, originBits: number] {
  const nextBits = align ? alignUp(atBits, align * 8) : atBits;
  return [nextBits, blockStartBits(progress, align < blockSize(progress) ? atBits : nextBits)];
}

function placeBitField(progress: Progress, member: MemberFacts, widthBits: number): number {
  const { record, target, endBits } = progress;
  const raise = (align: number): void => {
    if (member.named || unnamedBitFieldsAlignRecord(target)) progress.align = Math.max(progress.align, align);
  };
  if (widthBits === 0) {
    // No packing reaches a zero-width bit-field.
    const align = Math.max(member.align, member.aligned ?? 1);
    raise(align);
    return take(progress, alignUp(endBits, align * 8), 0);
  }

  const whole = wholeIntegerAlign(progress, member, endBits);
  const own = underPack(Math.max(whole, member.aligned ?? 0), record);
  // Under `#pragma pack` the packed attribute does not lower the record's alignment.
  raise(Math.max(own, record.pack ? underPack(member.align, record) : member.packed ? 1 : member.align));

  const [atBits, originBits] = skipTo(progress, endBits, own);
  // It may not touch more units of its type's alignment than the type itself does.
  const touched = Math.ceil(((atBits % (member.align * 8)) + widthBits) / (member.align * 8));
  const moves = !whole && !member.packed && !record.pack && touched > Math.floor(member.size / member.align);
  return take(progress, moves ? alignFrom(originBits, atBits, member.align) : atBits, widthBits);
}

export const gcc: Family = {
  place: (progress, member) =>
    member.widthBits === undefined
      ? placeWhole(progress, member, plainAlign(member, progress.record))
      : placeBitField(progress, member, member.widthBits),
};
