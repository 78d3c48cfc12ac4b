// What a calling convention sees of a C type, from the compiler's description and never from the module's.
import { isEmpty, type NumberShape, type Part, type RecordShape, type Shape } from "@offsetof/layout-core/plans/shape";
import { bare, type CMember, type CRecord, type CType, isCRecord, typedefsOf } from "../dwarf/c-type.ts";
import type { Comparison } from "./comparison.ts";
import { alignmentQuestion } from "./measure.ts";
import { nameInC } from "./type-names.ts";

/** The largest power of two that divides a number. */
const lowestBit = (value: number): number => value & -value;

function partOf({ name, type, bitOffset, bitWidth }: CMember, owner: string | undefined, at: Comparison): Part {
  const shape = shapeInC(type, at, name === undefined ? owner : undefined);
  const isAsked = owner !== undefined && name !== undefined && bitWidth === undefined;
  const align = isAsked ? at.measures.ask(`__alignof__(((${owner} *)0)->${name})`) : undefined;
  return { shape, bitOffset, bits: bitWidth, padding: false, packed: false, align: Number(align ?? shape.align) };
}

/** A record's own alignment. Conventions do not heed that of a typedef around it, even if that is its only name. */
function alignmentOf(record: CRecord, name: string | undefined, parts: readonly Part[], at: Comparison): number {
  const named = name === undefined ? undefined : at.header.types.get(name)?.();
  const isRealigned = named && typedefsOf(named).some(({ alignment }) => alignment !== undefined);
  const told = name === undefined || isRealigned ? undefined : at.measures.ask(alignmentQuestion(name));
  const widest = parts.reduce((most, { align }) => Math.max(most, align), record.alignment ?? 1);
  return Number(told ?? Math.min(widest, lowestBit(record.size) || widest));
}

const isFlexible = (shape: Shape): boolean =>
  shape.kind === "array" ? shape.length === undefined : "flexible" in shape && shape.flexible;

/** A record's shape, given its parts. */
export function withParts(
  record: Pick<RecordShape, "kind" | "size" | "align" | "complex">,
  parts: readonly Part[],
): RecordShape {
  const empty = parts.every(({ shape, padding }) => padding || isEmpty(shape));
  return { ...record, parts, empty, flexible: parts.some(({ shape }) => isFlexible(shape)) };
}

/** It lacks unnamed bit-fields. The members of an anonymous record are reached through its `parent`. */
export function shapeInC(type: CType, at: Comparison, parent?: string): Shape {
  const inC = bare(type);
  const { size } = inC;
  const known = at.shapes.get(inC);
  if (known) return known;
  if (isCRecord(inC)) {
    const name = nameInC(inC, at.header);
    const parts = inC.members.map((member) => partOf(member, name ?? parent, at));
    const shape = withParts(
      { kind: inC.kind, size, align: alignmentOf(inC, name, parts, at), complex: inC.complex },
      parts,
    );
    at.shapes.set(inC, shape);
    return shape;
  }
  if (inC.kind === "array") {
    const element = shapeInC(inC.element, at);
    if (inC.vector) {
      const align = Number(at.measures.ask(alignmentQuestion(`char __attribute__((vector_size(${size})))`)) ?? size);
      return { kind: "vector", size, align, element: element as NumberShape, length: inC.length ?? 1 };
    }
    return { kind: "array", size, align: element.align, element, length: inC.length };
  }
  const isFloat = inC.kind === "float" || (inC.kind === "other" && /float|decimal|bf16/i.test(inC.spelling));
  return { kind: isFloat ? "float" : "integer", size, align: lowestBit(size) || 1 };
}
