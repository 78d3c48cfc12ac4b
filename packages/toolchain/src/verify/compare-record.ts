// Structs and unions, member by member.
import { extentOf, fieldsOf, type PlacedMember, placementOf } from "@offsetof/layout-core/layout/extent";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { RecordType } from "@offsetof/layout-core/types/model";
import type { CRecord } from "../dwarf/c-type.ts";
import { type CField, cFieldsOf, fieldBehindMacro } from "./c-fields.ts";
import { compareNumber } from "./compare-number.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import { counted, someOf, suggestion } from "./cures.ts";
import { nearName } from "./near-name.ts";

/** Names that say that C never looks at a member. */
const filler = /^_*(?:pad(?:ding)?|unused|spare)[\d_]*$|^__.*(?:pad|unused|spare)|(?<!p)reserved/i;

const bitRange = (start: number, width: number): string => `bits ${start}..${start + width - 1}`;

function placeInWords(bitOffset: number, width: number | undefined): string {
  return width === undefined ? `offset ${bitOffset / 8}` : bitRange(bitOffset, width);
}

function compareMember(
  { member, bitOffset }: PlacedMember,
  theirs: CField,
  path: string,
  at: Comparison,
  cure: string,
): void {
  if (member.bits === undefined && theirs.bitWidth === undefined) {
    if (bitOffset !== theirs.bitOffset)
      differ(at, path, "offset", [`${theirs.bitOffset / 8}`, `${bitOffset / 8}`], cure);
    compareType(member.type, theirs.type, path, at);
    return;
  }
  const [width, inC] = [
    member.bits ?? 8 * extentOf(member.type, at.target).size,
    theirs.bitWidth ?? 8 * theirs.type.size,
  ];
  if (width !== inC || bitOffset !== theirs.bitOffset) {
    const type = suggestion(theirs.type, at.target);
    const rewrite = `use ${theirs.bitWidth === undefined ? type : `c.bits(${type}, ${inC})`}`;
    const sides = [bitRange(theirs.bitOffset, inC), bitRange(bitOffset, width)] as const;
    differ(at, path, "bit range", sides, width === inC ? cure : rewrite);
  }
  if (scalarOf(member.type, at.target)) compareNumber(member.type, theirs.type, path, at, inC);
  else compareType(member.type, theirs.type, path, at);
}

/** Why a member of the right type may lie in the wrong place. */
function cureForPlace(ours: PlacedMember, theirs: CField, inOrder: boolean, afterMismatch: boolean): string {
  if (!inOrder) return "put the members in the header's order";
  if (ours.member.offset !== undefined) return `write offset: ${Math.floor(theirs.bitOffset / 8)}, or leave offset out`;
  if (afterMismatch) return "this may follow from a mismatch above";
  return theirs.bitOffset < ours.bitOffset
    ? "C packs tighter: look for #pragma pack (pack: n) or the packed attribute (packed: true)"
    : "C leaves a gap before it: look for a missing member, an alignment (align: n), or a packing that C lacks";
}

function cureForStranger({ member, bitOffset }: PlacedMember, twin: CField | undefined, theirs: CRecord): string {
  const isLifted = theirs.members.some((it) => it.name === undefined && it.bitOffset === bitOffset);
  if (isLifted && /struct|union/.test(member.type.kind))
    return "it has no name in C: use c.member(T, { anonymous: true })";
  return twin
    ? `C has ${twin.name} at ${placeInWords(twin.bitOffset, twin.bitWidth)}: is that meant?`
    : "remove it, or mend its spelling; padding needs no member";
}

/** Whether a member that the module lacks can do no harm, or was left out on purpose. */
function mayBeLeftOut(field: CField, ours: RecordType, at: Comparison): boolean {
  if (field.isArm || field.type.size === 0 || filler.test(field.name)) return true;
  if (ours.size !== undefined || ours.members.some(({ offset }) => offset !== undefined)) return true;
  return placementOf(ours, at.target).members.some(
    ({ member: { anonymous, bits = 0 }, bitOffset }) =>
      anonymous && bitOffset <= field.bitOffset && field.bitOffset < bitOffset + bits,
  );
}

export function compareRecord(ours: RecordType, theirs: CRecord, path: string, at: Comparison): void {
  if (!theirs.complete) {
    const cure = "use c.opaque, or add the header that defines it";
    differ(at, path, "kind", [`${theirs.spelling} with no definition`, `a ${ours.kind}`], cure);
    return;
  }
  // GCC leaves out the members of a union that a typedef makes transparent.
  if (
    theirs.kind === "union" &&
    theirs.members.length === 0 &&
    theirs.size > 0 &&
    extentOf(ours, at.target).size === theirs.size
  ) {
    at.notes.push(`the compiler does not tell the members of ${path}`);
    return;
  }
  const inC = cFieldsOf(theirs);
  const matched = fieldsOf(ours, at.target).map((placed) => {
    const { name } = placed.member;
    return { placed, field: inC.get(name) ?? fieldBehindMacro(name, inC, at.header.macros) };
  });
  const used = [...new Set(matched.flatMap(({ field }) => field?.name ?? []))];
  const leftOut = new Map(inC);
  for (const name of used) leftOut.delete(name);
  const inOrder = [...inC.keys()].filter((name) => !leftOut.has(name)).every((name, index) => name === used[index]);
  const unmatchedAt = new Map([...leftOut.values()].reverse().map((field) => [field.bitOffset, field]));

  for (const { placed, field } of matched) {
    const memberPath = `${path}.${placed.member.name}`;
    if (field) {
      compareMember(placed, field, memberPath, at, cureForPlace(placed, field, inOrder, at.mismatches.length > 0));
      continue;
    }
    const twin = unmatchedAt.get(placed.bitOffset) ?? leftOut.get(nearName(placed.member.name, inC) ?? "");
    if (twin) leftOut.delete(twin.name);
    const sides = ["no such member", `one at ${placeInWords(placed.bitOffset, placed.member.bits)}`] as const;
    differ(at, memberPath, "not in the header", sides, cureForStranger(placed, twin, theirs));
  }

  const harmless: string[] = [];
  for (const field of leftOut.values()) {
    const sides = [
      `${field.type.spelling} at ${placeInWords(field.bitOffset, field.bitWidth)}`,
      "no such member",
    ] as const;
    if (mayBeLeftOut(field, ours, at)) harmless.push(field.name);
    else
      differ(at, `${path}.${field.name}`, "not in the module", sides, `add it as ${suggestion(field.type, at.target)}`);
  }
  if (harmless.length > 0) at.notes.push(`${path} leaves out ${someOf(harmless)}`);

  const { size } = extentOf(ours, at.target);
  if (size !== theirs.size) {
    const isCut = extentOf(ours, at.target).tail !== undefined && size < theirs.size;
    const rest = isCut
      ? `give the last array its length in C, or give size: ${theirs.size}`
      : "compare pack, packed and align";
    const blame = harmless.length > 0 ? `add ${someOf(harmless)}` : rest;
    const cure = at.mismatches.length > 0 ? "this may follow from a mismatch above" : blame;
    differ(at, path, "size", [counted(theirs.size, "byte"), counted(size, "byte")], cure);
  }
}
