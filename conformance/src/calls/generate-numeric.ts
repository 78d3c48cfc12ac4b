// Random complex numbers, vectors, half and long floats, and big-endian numbers.
import { padsVectors } from "@offsetof/layout-core/layout/rules/quirks";
import type { Target } from "@offsetof/layout-core/targets";
import type { Random } from "@offsetof/toolchain/fuzz/random";
import type { Sketch } from "./sketch.ts";

const lanes = [
  ["i8", 1],
  ["u16", 2],
  ["i32", 4],
  ["i64", 8],
  ["float16", 2],
  ["float", 4],
  ["float", 4],
  ["double", 8],
] as const;

/** A vector that crosses by value on the target. */
function randomVector({ chance, pick }: Random, target: Target): Sketch {
  const [type, step] = pick(lanes);
  const size = pick([16, 16, 16, 8, 8, pick([4, 4, 2, 1])]);
  const length = Math.max(size / step, 1);
  if (target.name === "x86_64-windows-msvc" && size < 16) return { kind: "vector", type: "i64", length: 1 };
  return { kind: "vector", type, length: length === 4 && size >= 8 && padsVectors(target) && chance(0.2) ? 3 : length };
}

/** One of the number types beyond C's integers, `float` and `double`. */
export function randomNumeric(random: Random, target: Target): Sketch {
  const { chance, pick } = random;
  if (chance(0.35)) return randomVector(random, target);
  if (chance(0.1)) return { kind: "bigEndian", type: pick(["i16", "u16", "i32", "u32", "u64", "double"]) };
  if (chance(0.45)) return pick(["float16", "longdouble"]);
  const floats = ["float", "float", "double", "double", "longdouble", "float16"] as const;
  return { kind: "complex", type: chance(0.85) ? pick(floats) : pick(["i8", "short", "int", "i64"]) };
}
