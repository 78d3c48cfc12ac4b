// AAPCS64's homogeneous aggregates: one to four floats of one size, or as many vectors of 8 or of 16 bytes, with
// no padding at any level.
import { cachedPerTarget } from "../cache.ts";
import type { Target } from "../targets.ts";
import { isEmpty, isRecord, type Part, type RecordShape, type Shape } from "./shape.ts";

/**
 * The size of the floats that fill a shape, or the negated size of the vectors, since the two do not mix. It is 0 if
 * the shape is empty and so goes with any, and null if it holds anything else.
 */
type Unit = number | null;

function hasNoElements(shape: Shape): boolean {
  return shape.kind === "array" && (!shape.length || hasNoElements(shape.element));
}

function isSkipped({ shape, bits }: Part, record: RecordShape, target: Target): boolean {
  if (target.compiler === "gcc") return bits === 0 && record.kind === "struct";
  return bits === 0 || (isEmpty(shape) && !hasNoElements(shape));
}

function recordUnit(record: RecordShape, target: Target): Unit {
  let unit = 0;
  let covered = 0;
  for (const part of [...record.parts].sort((a, b) => a.bitOffset - b.bitOffset)) {
    if (isSkipped(part, record, target)) continue;
    const own = unitOf(part.shape, target);
    if (own === null || (own && unit && own !== unit)) return null;
    unit ||= own;
    const offset = part.bitOffset / 8;
    if (offset > covered || (own && offset % own)) return null;
    covered = Math.max(covered, offset + part.shape.size);
  }
  return covered === record.size ? unit : null;
}

const unitOf: (shape: Shape, target: Target) => Unit = cachedPerTarget((shape: Shape, target): Unit => {
  switch (shape.kind) {
    case "integer":
      return null;
    case "float":
      return shape.size;
    case "vector":
      return shape.size === 8 || shape.size === 16 ? -shape.size : null;
    case "array":
      return shape.length ? unitOf(shape.element, target) : null;
    default:
      return recordUnit(shape, target);
  }
});

/** The complex number or vector that fills a struct. GCC treats the struct as that, whatever empty arrays it has too. */
function fillerOf(shape: Shape): Shape | undefined {
  if (shape.kind === "array") return shape.length === 1 ? fillerOf(shape.element) : undefined;
  // A vector of one integer is no more than that integer here.
  if (shape.kind === "vector") return shape.length > 1 || shape.element.kind === "float" ? shape : undefined;
  if (shape.kind === "struct" && shape.complex) return shape;
  const filling =
    shape.kind === "struct" && !shape.flexible && shape.parts.find((part) => part.shape.size === shape.size);
  return filling ? fillerOf(filling.shape) : undefined;
}

/** The bytes in each register, if a value travels in vector registers: a float, a vector or a homogeneous aggregate. */
export function floatUnitOf(shape: Shape, target: Target): number | undefined {
  const judged = (target.compiler === "gcc" && fillerOf(shape)) || shape;
  const unit = Math.abs((shape.size <= 64 && unitOf(judged, target)) || 0);
  return unit && shape.size <= 4 * unit ? unit : undefined;
}

/** Whether the most aligned member of a union is an empty one, which clang then takes for the union's type. */
function isLedByEmpty({ kind, parts }: RecordShape): boolean {
  const widest = (empty: boolean): number =>
    parts.reduce((most, { shape }) => (isEmpty(shape) === empty ? Math.max(most, shape.align) : most), 0);
  return kind === "union" && widest(true) > widest(false) && widest(false) > 0;
}

/** Whether a record without a value, such as one of unnamed bit-fields, stands for bytes anywhere in a shape. */
export const holdsPaddingRecord: (shape: Shape, target: Target) => boolean = cachedPerTarget((shape: Shape, target) => {
  if (shape.kind === "array") return holdsPaddingRecord(shape.element, target);
  if (!isRecord(shape)) return false;
  if (target.compiler !== "gcc" && isLedByEmpty(shape)) return true;
  return (shape.empty && shape.size > 0) || shape.parts.some((part) => holdsPaddingRecord(part.shape, target));
});
