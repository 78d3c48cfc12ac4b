// The values that have no one place in a call.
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
function vectorRefusal(shape: Shape, target: Target): string | undefined {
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

const holdsHalf: (shape: Shape, target: Target) => boolean = cachedPerTarget((shape: Shape, target) => {
  if (shape.kind === "array") return holdsHalf(shape.element, target);
  return isRecord(shape)
    ? shape.parts.some((part) => holdsHalf(part.shape, target))
    : shape.kind === "float" && shape.size === 2;
});

/** Each float and integer of a small value, as its offset, its end, and whether it is a `_Float16`. */
function numbersIn(shape: Shape, at: number): [start: number, end: number, isHalf: boolean][] {
  if (shape.size === 0) return [];
  if (isRecord(shape))
    return shape.parts.flatMap((part) =>
      part.bits === 0 ? [] : numbersIn(part.shape, at + Math.floor(part.bitOffset / 8)),
    );
  if (shape.kind !== "array") return [[at, at + shape.size, shape.kind === "float" && shape.size === 2]];
  return Array.from({ length: shape.length ?? 0 }, (_, index) =>
    numbersIn(shape.element, at + index * shape.element.size),
  ).flat();
}

/** Whether a record has two `_Float16`, four bytes of padding, and then at most four bytes. clang takes the two for an integer. */
function hasLoneHalves(shape: Shape, target: Target): boolean {
  if (target.arch !== "x86_64" || target.compiler !== "clang" || shape.size !== 16 || !holdsHalf(shape, target))
    return false;
  const numbers = numbersIn(shape, 0);
  const [low, high] = [numbers.filter(([start]) => start < 8), numbers.filter(([start]) => start >= 8)];
  const isPair = low.every(([, end, isHalf]) => isHalf && end <= 4) && low.some(([start]) => start === 2);
  return isPair && high.length > 0 && high.every(([, end]) => end <= 12);
}

/** Why a value cannot be a parameter or a result, if it cannot. */
export function refusalOf(shape: Shape, target: Target): string | undefined {
  if (shape.kind === "array") return "C passes no array by value: use c.ptr(c.array(...))";
  if (!hasLoneHalves(shape, target)) return vectorRefusal(shape, target);
  return "clang follows no convention for two _Float16 and then padding in a record: pass it through a pointer";
}
