// The vectors that have no one place in a call, and so are refused.
import { cachedPerTarget } from "../cache.ts";
import type { Target } from "../targets.ts";
import { isRecord, type Shape } from "./shape.ts";

/** The size of the widest vector in a shape, or 0. */
const widestVector: (shape: Shape, target: Target) => number = cachedPerTarget((shape: Shape, target) => {
  if (shape.kind === "array") return widestVector(shape.element, target);
  if (!isRecord(shape)) return shape.kind === "vector" ? shape.size : 0;
  return shape.parts.reduce((widest, part) => Math.max(widest, widestVector(part.shape, target)), 0);
});

/** Why a value cannot cross, if that is for a vector in it. */
export function vectorRefusal(shape: Shape, target: Target): string | undefined {
  const widest = widestVector(shape, target);
  // System V passes a record that is nothing but such a vector as it does the vector.
  if (
    widest > 16 &&
    (shape.kind === "vector" || (widest === shape.size && target.arch === "x86_64" && target.os !== "windows"))
  ) {
    return `a vector of ${widest} bytes cannot cross by value, since where it travels depends on compiler flags such as -mavx: pass it through a pointer`;
  }
  if (shape.kind !== "vector" || shape.size === 16 || target.name !== "x86_64-windows-msvc") return undefined;
  if (shape.element.kind === "integer" && shape.element.size === 8) return undefined;
  return `compilers for Windows disagree on where this vector of ${shape.size} bytes travels: for __m64 use c.vector(c.i64, 1), and for a library built by MinGW, the target x86_64-windows-gnu`;
}
