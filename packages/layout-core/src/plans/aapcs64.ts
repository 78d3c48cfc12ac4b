// AAPCS64, with Apple's and Windows' variants as switches. Floats and homogeneous aggregates take one vector register
// a member; other values of up to 16 bytes take integer registers; larger ones go as a pointer to a copy. A value
// that does not fit in its bank of registers goes on the stack and closes that bank.
import { Fault, within } from "../fault.ts";
import { alignUp } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import { Allocation, type Call, ignored, inRegisters, isVariadic, whole } from "./allocation.ts";
import { floatUnitOf, holdsPaddingRecord } from "./homogeneous.ts";
import type { CallPlan, Convention, Passing, Piece, Place } from "./plan.ts";
import { isEmpty, isRecord, type Shape, type VectorShape } from "./shape.ts";

interface Variant {
  readonly convention: Convention;
  /** A record is aligned as its members are, whatever its own attribute says. */
  readonly alignsByMembers: boolean;
  /** A value aligned to 16 bytes starts in an even register. */
  readonly evenPairs: boolean;
  /** Numbers and homogeneous aggregates take only their own size on the stack. */
  readonly packsStack: boolean;
  /** "stack": all after the `...` goes there. "integers": a variadic function uses no vector register. */
  readonly variadics: "as fixed" | "stack" | "integers";
}

const linux: Variant = {
  convention: "aapcs64",
  alignsByMembers: true,
  evenPairs: true,
  packsStack: false,
  variadics: "as fixed",
};
const apple: Variant = {
  convention: "aapcs64-apple",
  alignsByMembers: false,
  evenPairs: false,
  packsStack: true,
  variadics: "stack",
};
const windows: Variant = { ...linux, convention: "aapcs64-windows", alignsByMembers: false, variadics: "integers" };

const registerLimit = 8;
const pointerShape: Shape = { kind: "integer", size: 8, align: 8 };

const isIgnored = (shape: Shape, target: Target): boolean =>
  shape.size === 0 || (target.compiler !== "gcc" && isRecord(shape) && isEmpty(shape) && !shape.flexible);

/** Hands out the places of one call's arguments, in order. */
class Arguments extends Allocation {
  readonly #variant: Variant;
  readonly #target: Target;
  /** The registers, then the stack, are filled like one stack. */
  readonly #integersOnly: boolean;
  #fprClosed = false;

  constructor(call: Call, variant: Variant, target: Target) {
    super();
    this.#variant = variant;
    this.#target = target;
    this.#integersOnly = call.fixedCount !== undefined && variant.variadics === "integers";
  }

  pass(shape: Shape, variadic: boolean): Passing {
    if (isIgnored(shape, this.#target)) return ignored;
    const stackOnly = variadic && this.#variant.variadics === "stack";
    const unit = this.#integersOnly ? undefined : floatUnitOf(shape, this.#target);
    if (unit) return this.#passFloats(shape, unit, stackOnly);
    if (shape.kind === "vector" && shape.size < 8) return this.#passSmallVector(shape, variadic, stackOnly);
    if (shape.size <= 16) return this.#passIntegers(shape, stackOnly);
    const inRegister = !stackOnly && this.gpr < registerLimit;
    const pointer: Place = inRegister ? { in: "gpr", index: this.gpr++ } : this.#onStack(pointerShape, 8, false);
    return { by: "reference", pointer };
  }

  #alignOf(shape: Shape): number {
    if (!isRecord(shape) || !this.#variant.alignsByMembers) return shape.align;
    return shape.parts.reduce((widest, { align }) => Math.max(widest, align), 1);
  }

  #onStack({ size }: Shape, align: number, packed: boolean): Place {
    return packed ? this.stack(size, align) : this.stack(alignUp(size, 8), align < 16 ? 8 : 16);
  }

  #passFloats(shape: Shape, unit: number, stackOnly: boolean): Passing {
    const count = shape.size / unit;
    if (!stackOnly && !this.#fprClosed && this.fpr + count <= registerLimit) {
      this.fpr += count;
      return { by: "value", pieces: inRegisters("fpr", this.fpr - count, shape.size, unit) };
    }
    this.#fprClosed = true;
    // Apple's va_arg heeds the packing of a record, and its other callees do not.
    const align = this.#variant.alignsByMembers ? this.#alignOf(shape) : Math.min(unit, stackOnly ? shape.align : unit);
    return whole(shape.size, this.#onStack(shape, align, this.#variant.packsStack && !stackOnly));
  }

  /** The standard has no vectors of under 8 bytes. clang passes one as an `int`; GCC, if it has floats, on the stack. */
  #passSmallVector({ size, element }: VectorShape, variadic: boolean, stackOnly: boolean): Passing {
    // GCC's va_arg looks in the integer registers all the same.
    if (this.#target.compiler === "gcc" && element.kind === "float" && !variadic) this.gpr = registerLimit;
    const passing = this.#passIntegers({ kind: "integer", size: 4, align: 4 }, stackOnly);
    return passing.by === "value"
      ? { by: "value", pieces: passing.pieces.map((piece) => ({ ...piece, size })) }
      : passing;
  }

  #passIntegers(shape: Shape, stackOnly: boolean): Passing {
    const align = this.#alignOf(shape);
    const count = Math.ceil(shape.size / 8);
    const first = this.#variant.evenPairs && count === 2 && align === 16 ? alignUp(this.gpr, 2) : this.gpr;
    if (!stackOnly && first + count <= registerLimit) {
      this.gpr = first + count;
      return { by: "value", pieces: inRegisters("gpr", first, shape.size, 8) };
    }
    this.gpr = registerLimit;
    if (this.#integersOnly && first < registerLimit) {
      const rest = { offset: 8, size: shape.size - 8, place: this.stack(8, 8) };
      return { by: "value", pieces: [...inRegisters("gpr", first, 8, 8), rest] };
    }
    return whole(shape.size, this.#onStack(shape, align, this.#variant.packsStack && !stackOnly && !isRecord(shape)));
  }
}

/** clang returns a vector of under 8 bytes in v0, with integers widened until together they fill eight bytes. */
function inWidenedLanes({ size, element, length }: VectorShape): Passing {
  if (element.kind === "float" || length === 1) return whole(size, { in: "fpr", index: 0 });
  if (length === 3) {
    const reason = "clang follows no convention for a vector of three bytes";
    throw within(new Fault(`${reason}: have C write it through a pointer`), " result");
  }
  const piece = (_: unknown, lane: number): Piece => ({
    offset: lane * element.size,
    size: element.size,
    place: { in: "fpr", index: 0, skip: (lane * 8) / length },
  });
  return { by: "value", pieces: Array.from({ length }, piece) };
}

function passResult(shape: Shape | undefined, target: Target): Passing {
  if (!shape || isIgnored(shape, target)) return ignored;
  if (shape.kind === "vector" && shape.size < 8 && target.compiler !== "gcc") return inWidenedLanes(shape);
  const unit = floatUnitOf(shape, target);
  // clang counts such a union as floats, and may then return its bytes one by one in integer registers.
  if (unit && holdsPaddingRecord(shape, target)) {
    const reason =
      "clang follows no convention for floats in a union with a record that is empty or has only unnamed bit-fields";
    throw within(new Fault(`${reason}: have C write it through a pointer`), " result");
  }
  if (!unit && shape.size > 16) return { by: "reference", pointer: { in: "gpr", index: 8 } };
  return { by: "value", pieces: inRegisters(unit ? "fpr" : "gpr", 0, shape.size, unit ?? 8) };
}

/** Plans a call under the target's variant of AAPCS64. */
export function planAapcs64(call: Call, target: Target): CallPlan {
  const variant = target.os === "darwin" ? apple : target.os === "windows" ? windows : linux;
  const used = new Arguments(call, variant, target);
  const args = call.args.map((shape, index) => used.pass(shape, isVariadic(call, index)));
  return used.plan(variant.convention, args, passResult(call.result, target));
}
