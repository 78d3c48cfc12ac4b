// What a calling convention sees of a type: numbers, vectors, arrays and records, with names and JavaScript values gone.
import { cachedPerTarget } from "../cache.ts";
import { alignUp, type Extent, extentOf, placementOf } from "../layout/extent.ts";
import { scalarOf, unitSizeOf } from "../layout/scalars.ts";
import type { Target } from "../targets.ts";
import type { Length, RecordType, Type } from "../types/model.ts";
import { storageOf } from "../types/resolve.ts";

/** An integer, a pointer or a float. */
export interface NumberShape extends Extent {
  readonly kind: "integer" | "float";
}
export interface ArrayShape extends Extent {
  readonly kind: "array";
  readonly element: Shape;
  /** Undefined for a flexible array. */
  readonly length: number | undefined;
}
export interface VectorShape extends Extent {
  readonly kind: "vector";
  readonly element: NumberShape;
  readonly length: number;
}
export interface RecordShape extends Extent {
  readonly kind: "struct" | "union";
  readonly parts: readonly Part[];
  /** Holds nothing but padding, whatever its size. */
  readonly empty: boolean;
  /** Ends in a flexible array, its own or a nested record's. */
  readonly flexible: boolean;
  /** A complex number: a struct of two parts. */
  readonly complex?: boolean | undefined;
}
/** `align` is the type's own: no convention heeds the alignment of a typedef around an argument. */
export type Shape = NumberShape | VectorShape | ArrayShape | RecordShape;

/** A member of a record. */
export interface Part {
  readonly shape: Shape;
  readonly bitOffset: number;
  readonly bits: number | undefined;
  /** An unnamed bit-field. */
  readonly padding: boolean;
  readonly packed: boolean;
  /** After typedefs, attributes and packing; a bit-field has at least its type's. */
  readonly align: number;
}

/** Whether a shape is a struct or a union. */
export const isRecord = (shape: Shape): shape is RecordShape => shape.kind === "struct" || shape.kind === "union";

/** Whether a shape holds nothing but padding. */
export function isEmpty(shape: Shape): boolean {
  if (shape.kind === "array") return shape.length === 0 || isEmpty(shape.element);
  return isRecord(shape) && shape.empty;
}

/** Whether a shape is a vector of one float. Compilers have no register type for those, and each has its own way. */
export const isLoneFloat = (shape: Shape): boolean =>
  shape.kind === "vector" && shape.length === 1 && shape.element.kind === "float";

const isFlexible = (shape: Shape): boolean =>
  shape.kind === "array" ? shape.length === undefined : isRecord(shape) && shape.flexible;

const integer = (size: number): NumberShape => ({ kind: "integer", size, align: size });

const arrayOf = (element: Shape, length: Length, extent: Extent): ArrayShape => ({
  kind: "array",
  size: extent.size,
  align: extent.align,
  element,
  length: typeof length === "number" ? length : undefined,
});

function filler(from: number, to: number): Part {
  const shape = arrayOf(integer(1), to - from, { size: to - from, align: 1 });
  return { shape, bitOffset: from * 8, bits: undefined, padding: false, packed: false, align: 1 };
}

// C has no explicit offsets or sizes. A gap that alignment does not explain stands for `char reserved[n]`.
function fillersOf(record: RecordType, parts: readonly Part[], { size, align }: Extent): Part[] {
  if (record.size === undefined && record.members.every(({ offset }) => offset === undefined)) return [];
  const fillers: Part[] = [];
  let end = 0;
  for (const part of [...parts].sort((a, b) => a.bitOffset - b.bitOffset)) {
    const start = Math.floor(part.bitOffset / 8);
    if (start > alignUp(end, part.align)) fillers.push(filler(end, start));
    end = Math.max(end, Math.ceil((part.bitOffset + (part.bits ?? part.shape.size * 8)) / 8));
  }
  if (record.size !== undefined && size > alignUp(end, align)) fillers.push(filler(end, size));
  return fillers;
}

function recordShape(record: RecordType, target: Target): RecordShape {
  const placement = placementOf(record, target);
  const declared = placement.members.map(({ member, bitOffset }): Part => {
    const { bits } = member;
    const packed = Boolean(record.packed || member.packed);
    const natural = extentOf(member.type, target).align;
    const placed = Math.min(Math.max(packed ? 1 : natural, member.align ?? 1), record.pack ?? Infinity);
    const padding = bits !== undefined && member.anonymous === true;
    const align = bits === undefined ? placed : Math.max(placed, natural);
    return { shape: shapeOf(member.type, target), bitOffset, bits, padding, packed, align };
  });
  const parts = [...declared, ...fillersOf(record, declared, placement)];
  return {
    kind: record.kind,
    size: placement.size,
    align: placement.align,
    parts,
    empty: parts.every(({ shape, padding }) => padding || isEmpty(shape)),
    flexible: parts.some(({ shape }) => isFlexible(shape)),
    complex: record.complex,
  };
}

/** The shape of a complete type. */
export const shapeOf: (type: Type, target: Target) => Shape = cachedPerTarget((given: Type, target): Shape => {
  const type = storageOf(given, target);
  const extent = extentOf(type, target);
  switch (type.kind) {
    case "struct":
    case "union":
      return recordShape(type, target);
    case "array": {
      const array = arrayOf(shapeOf(type.element, target), type.length, extent);
      return type.vector ? ({ ...array, kind: "vector" } as VectorShape) : array;
    }
    case "chars":
      return arrayOf(integer(unitSizeOf(type.encoding, target)), type.length, extent);
    case "bytes":
      return arrayOf(integer(1), type.length, extent);
    default: {
      const kind = scalarOf(type, target)?.class === "float" ? "float" : "integer";
      return { kind, size: extent.size, align: extent.align };
    }
  }
});
