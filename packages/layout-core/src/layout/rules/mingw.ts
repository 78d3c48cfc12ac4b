// GCC's rules on Windows: storage units as in MSVC, with GCC's own packing and alignment. The two agree on plain
// structs, and differ on unions and on attributes. Cases: test/layout-cases.ts.
import { type Family, joinUnit, type MemberFacts, type Progress, plainAlign, take, underPack } from "./family.ts";
import { alignFrom, skipTo, wholeIntegerAlign } from "./gcc.ts";

/** The alignment that a member asks for itself. A bit-field's type has no part in it. */
function ownAlign(progress: Progress, member: MemberFacts, atBits: number): number {
  if (member.widthBits === undefined) return plainAlign(member, progress.record);
  return underPack(Math.max(wholeIntegerAlign(progress, member, atBits), member.aligned ?? 0), progress.record);
}

function place(progress: Progress, member: MemberFacts): number {
  const { record, endBits } = progress;
  const { size, widthBits, packed } = member;
  const before = record.kind === "struct" ? progress.unit : undefined;
  const open = before?.zeroWidth ? undefined : before;
  const usedBits = endBits - (open?.freeBits ?? 0);
  const own = ownAlign(progress, member, usedBits);
  const typeAlign = underPack(member.align, record);

  // A zero-width bit-field counts only after another bit-field, and then even if it is packed.
  if (widthBits === undefined) progress.align = Math.max(progress.align, own);
  else if (widthBits === 0 ? open : !packed) progress.align = Math.max(progress.align, own, typeAlign);

  // In a union a bit-field takes only its own bits.
  if (record.kind === "union") return take(progress, 0, widthBits ?? size * 8);
  const joined = widthBits === undefined ? undefined : joinUnit(progress, size, widthBits);
  if (joined !== undefined) return joined;

  // Whether the member is aligned already is judged before the rest of the open unit is skipped.
  const [atBits, originBits] = skipTo(progress, endBits, usedBits % (own * 8) === 0 ? 0 : own);
  // A unit that follows one of the same size is not aligned to its type.
  const startsRun = widthBits === undefined || (open ? open.size !== size : widthBits > 0);
  const origin = before ? skipTo(progress, atBits, 0)[1] : originBits;
  const startBits = startsRun ? alignFrom(origin, atBits, packed ? 1 : typeAlign) : atBits;

  if (widthBits === undefined) progress.unit = undefined;
  else progress.unit = { size, freeBits: widthBits && size * 8 - widthBits, zeroWidth: widthBits === 0 };
  return take(progress, startBits, widthBits === 0 ? 0 : size * 8);
}

export const mingw: Family = { place };
