// Windows x64, for MSVC and MinGW. Each argument takes one slot of eight bytes, and the first four slots are
// registers. A value of 1, 2, 4 or 8 bytes lies in its slot; for any other, the slot points to a copy.
import type { Target } from "../targets.ts";
import { Allocation, type Call, ignored, whole } from "./allocation.ts";
import type { CallPlan, Passing, Place } from "./plan.ts";
import { isEmpty, isLoneFloat, type Shape } from "./shape.ts";

const registerSlots = 4;

const fitsSlot = ({ size }: Shape): boolean => size === 1 || size === 2 || size === 4 || size === 8;

/** GCC gives a record of nothing but padding a register, but never memory. */
const takesNoMemory = (shape: Shape, target: Target): boolean => target.compiler === "gcc" && isEmpty(shape);

/** GCC passes a `_Float16` as an integer, and clang as a float. */
const isInXmm = ({ kind, size }: Shape, target: Target): boolean =>
  kind === "float" && size <= 8 && (size > 2 || target.compiler !== "gcc");

const nextSlot = (used: Allocation): Place =>
  used.gpr < registerSlots ? { in: "gpr", index: used.gpr++ } : used.stack(8, 8);

function passArgument(shape: Shape, variadic: boolean, used: Allocation, target: Target): Passing {
  if (!fitsSlot(shape) || isLoneFloat(shape)) return { by: "reference", pointer: nextSlot(used) };
  if (used.gpr === registerSlots && takesNoMemory(shape, target)) return ignored;
  const place = nextSlot(used);
  if (!isInXmm(shape, target) || place.in === "stack") return whole(shape.size, place);
  used.fpr++;
  // A variadic function spills the integer registers and reads on from there, so a float travels in both.
  const places: Place[] = [{ in: "fpr", index: place.index }, ...(variadic ? [place] : [])];
  return { by: "value", pieces: places.map((each) => ({ offset: 0, size: shape.size, place: each })) };
}

function passResult(shape: Shape | undefined, used: Allocation, target: Target): Passing {
  if (!shape || takesNoMemory(shape, target)) return ignored;
  // MinGW returns its __int128 like a vector.
  if (isInXmm(shape, target) || (shape.size === 16 && (shape.kind === "vector" || shape.kind === "integer"))) {
    return whole(shape.size, { in: "fpr", index: 0 });
  }
  return fitsSlot(shape) ? whole(shape.size, { in: "gpr", index: 0 }) : { by: "reference", pointer: nextSlot(used) };
}

/** Plans a call under Windows x64. */
export function planWinX64(call: Call, target: Target): CallPlan {
  const used = new Allocation();
  const result = passResult(call.result, used, target);
  const args = call.args.map((shape) => passArgument(shape, call.fixedCount !== undefined, used, target));
  return used.plan("win-x64", args, result);
}
