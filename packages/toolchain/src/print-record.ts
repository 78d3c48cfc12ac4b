// Prints the definition of one struct or union.
import { extentOf, placementOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { Member, RecordType, Type } from "@offsetof/layout-core/types/model";
import { resolve } from "@offsetof/layout-core/types/resolve";
import { memberNameInC } from "./c-names.ts";

export interface RecordContext {
  readonly target: Target;
  declare(type: Type, name: string): string;
  /** A new name for a member that only takes up room. */
  padName(): string;
}

/** The attribute that aligns a record, a member or a typedef. */
export function alignedInC(align: number, target: Target): string {
  return target.compiler === "msvc" ? `__declspec(align(${align}))` : `__attribute__((aligned(${align})))`;
}

/** The record of an anonymous member, if C can leave it unnamed. One with attributes is printed under its key. */
export function inlinedRecord(member: Member, target: Target): RecordType | undefined {
  if (!member.anonymous || member.align || member.packed) return undefined;
  const type = resolve(member.type, target);
  return type.kind === "struct" || type.kind === "union" ? type : undefined;
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => (line[0] === "#" ? line : `  ${line}`));
const block = (opening: string, lines: readonly string[]): string[] => [`${opening} {`, ...indent(lines), "};"];

function underPack(lines: string[], pack: number | undefined, outer: number | undefined): string[] {
  if (pack === outer) return lines;
  const push = pack ? [`#pragma pack(push, ${pack})`] : ["#pragma pack(push)", "#pragma pack()"];
  return [...push, ...lines, "#pragma pack(pop)"];
}

/** MSVC spells the packed attribute `#pragma pack(1)`. */
const packOf = (record: RecordType, target: Target): number | undefined =>
  record.packed && target.compiler === "msvc" ? 1 : record.pack;

function memberLines(member: Member, pack: number | undefined, context: RecordContext): string[] {
  const { target } = context;
  const inlined = inlinedRecord(member, target);
  if (inlined) return recordLines(inlined, "", context, pack);
  const unnamed = member.anonymous && member.bits !== undefined;
  const parts = [context.declare(member.type, unnamed ? "" : memberNameInC(member.name))];
  if (member.bits !== undefined) parts.push(`: ${member.bits}`);
  if (member.packed) parts.push("__attribute__((packed))");
  if (member.align) parts[target.compiler === "msvc" ? "unshift" : "push"](alignedInC(member.align, target));
  return [`${parts.join(" ")};`];
}

/** A member with the bytes of padding that go before it. */
interface Step {
  readonly member: Member;
  readonly pad: number;
  readonly misaligned: boolean;
}

/** C has no explicit offsets, so members are padded into place, and those that overlap go in separate layers. */
export function layersOf(record: RecordType, target: Target): Step[][] {
  const layers: Step[][] = [];
  let end = 0;
  let moved = false;
  for (const { member, bitOffset } of placementOf(record, target).members) {
    const { size, align } = extentOf(member.type, target);
    const offset = Math.floor(bitOffset / 8);
    const explicit = member.offset !== undefined;
    if (!layers.length || record.kind === "union" || (explicit && offset < end)) {
      layers.push([]);
      end = 0;
    }
    const pad = explicit || (moved && member.bits === undefined) ? offset - end : 0;
    const misaligned = explicit && offset % Math.max(align, member.align ?? 1) !== 0;
    layers.at(-1)?.push({ member, pad, misaligned });
    end = Math.ceil((bitOffset + (member.bits ?? size * 8)) / 8);
    moved ||= explicit;
  }
  return layers;
}

/** Whether C can say where a record's members lie. Padding does not place bit-fields, nor undo what MSVC requires. */
export function isPrintable(record: RecordType, target: Target): boolean {
  const placed = record.members.filter(({ offset }) => offset !== undefined);
  if (placed.length > 0 && record.members.some(({ bits }) => bits !== undefined)) return false;
  return (
    target.compiler !== "msvc" || placed.every(({ type, offset = 0 }) => offset % extentOf(type, target).required === 0)
  );
}

function explicitLines(record: RecordType, pack: number | undefined, context: RecordContext): string[] {
  if (!isPrintable(record, context.target)) {
    throw new TypeError(`${record.name} on ${context.target.name}: C has no way to declare these explicit offsets`);
  }
  // The packed attribute goes to each member, since on the layers it would undo a member's own alignment.
  const packed = record.packed && context.target.compiler !== "msvc";
  const linesOf = (member: Member): string[] => memberLines(packed ? { ...member, packed } : member, pack, context);
  const padding = (size = 0): string[] => (size > 0 ? [`unsigned char ${context.padName()}[${size}];`] : []);
  const stepLines = ({ member, pad, misaligned }: Step): string[] => [
    ...padding(pad),
    ...(misaligned
      ? underPack(block("struct", memberLines({ ...member, align: undefined }, 1, context)), 1, pack)
      : linesOf(member)),
  ];
  const layers = layersOf(record, context.target);
  // A member that is packed into place aligns nothing, so a copy of it at offset 0 does that.
  const copies = layers
    .flat()
    .flatMap(({ member, misaligned }) => (misaligned ? { ...member, name: context.padName(), anonymous: false } : []));
  const lines = [
    ...layers.flatMap((steps) => block("struct", steps.flatMap(stepLines))),
    ...copies.flatMap(linesOf),
    ...padding(record.size),
  ];
  return record.kind === "union" ? lines : block("union", lines);
}

/** Whether a record has an explicit offset or size. */
export function isExplicit(record: RecordType): boolean {
  return record.size !== undefined || record.members.some(({ offset }) => offset !== undefined);
}

/** A record's definition. `outerPack` is the packing in force around it. */
export function recordLines(record: RecordType, tag: string, context: RecordContext, outerPack?: number): string[] {
  const { target } = context;
  const pack = packOf(record, target);
  const { align } = record;
  const packed = record.packed && target.compiler !== "msvc" && !isExplicit(record) && "__attribute__((packed))";
  const opening = [record.kind, packed, align && alignedInC(align, target), tag].filter(Boolean).join(" ");
  const lines = isExplicit(record)
    ? explicitLines(record, pack, context)
    : record.members.flatMap((member) => memberLines(member, pack, context));
  return underPack(block(opening, lines), pack, outerPack);
}
