// The registers and the stack of one call, as a convention hands them out.
import { alignUp } from "../layout/extent.ts";
import type { CallPlan, Convention, Passing, Piece, Place } from "./plan.ts";
import type { Shape } from "./shape.ts";

/** A prototype as a convention sees it. */
export interface Call {
  readonly args: readonly Shape[];
  /** How many of `args` come before the `...`; undefined if the function has none. */
  readonly fixedCount: number | undefined;
  /** Undefined for `void`. */
  readonly result: Shape | undefined;
}

/** Whether an argument comes after the `...`. */
export const isVariadic = ({ fixedCount = Infinity }: Call, index: number): boolean => index >= fixedCount;

/** A value that takes no register and no stack. */
export const ignored: Passing = Object.freeze({ by: "value", pieces: Object.freeze([]) });

/** A value that lies in one place. */
export const whole = (size: number, place: Place): Passing => ({ by: "value", pieces: [{ offset: 0, size, place }] });

/** A value cut into pieces of `step` bytes, in consecutive registers from `first`. */
export function inRegisters(bank: "gpr" | "fpr", first: number, size: number, step: number): Piece[] {
  const pieces: Piece[] = [];
  for (let offset = 0; offset < size; offset += step) {
    pieces.push({ offset, size: Math.min(step, size - offset), place: { in: bank, index: first + offset / step } });
  }
  return pieces;
}

/** What a call has used so far. */
export class Allocation {
  gpr = 0;
  fpr = 0;
  #stackSize = 0;
  #stackAlign = 16;

  /** Takes the next `size` bytes of stack that start at a multiple of `align`. */
  stack(size: number, align: number): Place {
    const offset = alignUp(this.#stackSize, align);
    this.#stackSize = offset + size;
    this.#stackAlign = Math.max(this.#stackAlign, align);
    return { in: "stack", offset };
  }

  /** The plan, once every argument has its place. */
  plan(convention: Convention, args: readonly Passing[], result: Passing): CallPlan {
    const stackSize = alignUp(this.#stackSize, 16);
    const x87Count = result.by === "value" ? result.pieces.filter(({ place }) => place.in === "x87").length : 0;
    return { convention, args, result, stackSize, stackAlign: this.#stackAlign, fprCount: this.fpr, x87Count };
  }
}
