// AAPCS64's homogeneous float aggregates: one to four floats of one size, with no padding at any level.
import { cachedPerTarget } from "../cache.ts";
import type { Target } from "../targets.ts";
import { isEmpty, isRecord, type Part, type RecordShape, type Shape } from "./shape.ts";

/** The size of the floats that fill a shape: 0 if it is empty and so goes with any, null if it holds anything else. */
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
    case "array":
      return shape.length ? unitOf(shape.element, target) : null;
    default:
      return recordUnit(shape, target);
  }
});

/** The size of each float, if a value travels in vector registers: a float itself, or a homogeneous aggregate. */
export function floatUnitOf(shape: Shape, target: Target): number | undefined {
  const unit = shape.size > 64 ? null : unitOf(shape, target);
  return unit && shape.size <= 4 * unit ? unit : undefined;
}

/** Whether a record of nothing but unnamed bit-fields takes up room anywhere in a shape. */
export const holdsPaddingRecord: (shape: Shape, target: Target) => boolean = cachedPerTarget((shape: Shape, target) => {
  if (shape.kind === "array") return holdsPaddingRecord(shape.element, target);
  if (!isRecord(shape)) return false;
  return (shape.empty && shape.size > 0) || shape.parts.some((part) => holdsPaddingRecord(part.shape, target));
});
