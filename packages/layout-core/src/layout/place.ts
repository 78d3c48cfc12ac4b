// Lays out one record: the target's rule family places each member, and explicit offsets and sizes overrule it.
import { Fault } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { clang } from "./rules/clang.ts";
import { alignUp, type Family, type MemberFacts, type Progress } from "./rules/family.ts";
import { gcc } from "./rules/gcc.ts";
import { mingw } from "./rules/mingw.ts";
import { msvc } from "./rules/msvc.ts";

const families = { gcc, mingw, clang, msvc } satisfies Record<string, Family>;
export type FamilyName = keyof typeof families;

/** The rule family that a target follows. */
export function familyOf({ compiler, os }: Target): FamilyName {
  return compiler === "gcc" && os === "windows" ? "mingw" : compiler;
}

export interface Arrangement {
  readonly size: number;
  readonly align: number;
  readonly required: number;
  /** One for each member. */
  readonly bitOffsets: readonly number[];
}

function moveTo(progress: Progress, endBits: number): void {
  progress.endBits = endBits;
  progress.unit = undefined;
}

/** A member with an explicit offset is placed as if it came first, and then moved. */
function placeAt(family: Family, progress: Progress, member: MemberFacts, startBits: number): number {
  moveTo(progress, 0);
  family.place(progress, member);
  progress.endBits += startBits;
  return startBits;
}

function explicitSize(size: number, used: number, align: number): number {
  if (size < used) throw new Fault(`the size ${size} is less than the ${used} bytes that its members take`, RangeError);
  if (size % align === 0) return size;
  throw new Fault(`the size ${size} is no multiple of the alignment ${align}: change it, or lower that with pack`);
}

/** Lays out a record, given the facts of each of its members. */
export function arrange(record: RecordType, members: readonly MemberFacts[], target: Target): Arrangement {
  const family: Family = families[familyOf(target)];
  const least = record.align ?? 1;
  const progress: Progress = {
    record,
    target,
    endBits: 0,
    align: least,
    required: least,
    sizeStep: least,
    unit: undefined,
  };
  let usedBits = 0;
  const bitOffsets = members.map((member, index) => {
    const offset = record.members[index]?.offset;
    const continuesRun = member.widthBits !== undefined && members[index - 1]?.widthBits !== undefined;
    if (record.kind === "union") progress.endBits = 0;
    // After an explicit offset has gone back, a run of bit-fields goes on there. All else follows the furthest member.
    else if (progress.endBits < usedBits && !continuesRun) moveTo(progress, alignUp(usedBits, 8));
    const bitOffset =
      offset === undefined ? family.place(progress, member) : placeAt(family, progress, member, offset * 8);
    usedBits = Math.max(usedBits, progress.endBits);
    return bitOffset;
  });
  const { align, required } = progress;
  const used = Math.ceil(usedBits / 8);
  const natural = family.size?.(progress, used) ?? alignUp(used, align);
  return {
    size: record.size === undefined ? natural : explicitSize(record.size, used, align),
    align,
    required,
    bitOffsets,
  };
}
