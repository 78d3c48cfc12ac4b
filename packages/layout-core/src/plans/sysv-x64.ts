// System V x86-64, on Linux and macOS. A value of up to 16 bytes is cut into eightbytes, each for an integer or a
// vector register. If the registers do not suffice for all of it, all of it goes on the stack, and later arguments
// may still take the registers that are left.
import { alignUp } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import { Allocation, type Call, ignored, isVariadic, whole } from "./allocation.ts";
import type { CallPlan, Passing, Piece, Place } from "./plan.ts";
import { isEmpty, isLoneFloat, type Shape } from "./shape.ts";
import { type Class, classesOf } from "./sysv-classes.ts";

const gprLimit = 6;
const fprLimit = 8;

/** GCC gives a record of nothing but unnamed bit-fields registers, but never memory. */
const takesNoMemory = (shape: Shape, target: Target): boolean => target.compiler === "gcc" && isEmpty(shape);

class Registers extends Allocation {
  /** clang gives up r9 when a fixed `__int128` finds only that free, yet still counts it: its taker gets the stack. */
  lastGprLost = false;

  next(bank: "gpr" | "fpr"): Place {
    const index = this[bank]++;
    return bank === "gpr" && this.lastGprLost ? this.stack(8, 8) : { in: bank, index };
  }
}

function inEightbytes(shape: Shape, classes: readonly Class[], used: Registers): Passing {
  const pieces: Piece[] = [];
  classes.forEach((one, index) => {
    if (one === "none" || one === "sseup") return;
    const offset = index * 8;
    const size = Math.min(classes[index + 1] === "sseup" ? 16 : 8, shape.size - offset);
    pieces.push({ offset, size, place: used.next(one === "sse" ? "fpr" : "gpr") });
  });
  return { by: "value", pieces };
}

function fitsRegisters(classes: readonly Class[], used: Allocation): boolean {
  let { gpr, fpr } = used;
  for (const one of classes) {
    if (one === "integer") gpr++;
    else if (one === "sse") fpr++;
    else if (one !== "none" && one !== "sseup") return false;
  }
  return gpr <= gprLimit && fpr <= fprLimit;
}

function passArgument(shape: Shape, variadic: boolean, used: Registers, target: Target): Passing {
  if (variadic && used.lastGprLost) used.gpr = gprLimit;
  const classes = classesOf(shape, target);
  if (fitsRegisters(classes, used)) return inEightbytes(shape, classes, used);
  if (takesNoMemory(shape, target)) return ignored;
  if (target.compiler === "clang" && shape.kind === "integer" && shape.size === 16 && !variadic)
    used.lastGprLost = true;
  return whole(shape.size, used.stack(alignUp(shape.size, 8), Math.max(8, shape.align)));
}

/** A `long double` comes back in st0, alone in a record too, and the imaginary part of a complex one in st1. */
function inX87(count: number): Passing {
  const piece = (_: unknown, index: number): Piece => ({ offset: index * 16, size: 10, place: { in: "x87", index } });
  return { by: "value", pieces: Array.from({ length: count }, piece) };
}

function passResult(shape: Shape | undefined, used: Allocation, target: Target): Passing {
  if (!shape || takesNoMemory(shape, target)) return ignored;
  if (shape.kind === "struct" && shape.complex && shape.size === 32) return inX87(2);
  // clang passes a vector of one double in memory, and yet returns it in a register.
  if (target.compiler === "clang" && isLoneFloat(shape) && shape.size === 8) return whole(8, { in: "fpr", index: 0 });
  const classes = classesOf(shape, target);
  if (classes[0] === "memory") return { by: "reference", pointer: { in: "gpr", index: used.gpr++ } };
  return classes[0] === "x87" ? inX87(1) : inEightbytes(shape, classes, new Registers());
}

/** Plans a call under System V x86-64. Variadic arguments travel like fixed ones. */
export function planSysvX64(call: Call, target: Target): CallPlan {
  const used = new Registers();
  const result = passResult(call.result, used, target);
  const args = call.args.map((shape, index) => passArgument(shape, isVariadic(call, index), used, target));
  return used.plan("sysv-x64", args, result);
}
