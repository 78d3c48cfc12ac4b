// How our routines call C functions.
import type { Assembler, Register } from "./assembler.ts";

/** A constant, a register plus an offset, or with `size` the value that is stored there. */
export type Argument = number | { readonly base: Register; readonly offset: number; readonly size?: 4 | 8 };

/** A register's value, plus an offset. */
export const inRegister = (base: Register, offset = 0): Argument => ({ base, offset });

/** The value in memory at a register plus an offset. */
export const storedAt = (base: Register, offset: number, size: 4 | 8 = 8): Argument => ({ base, offset, size });

/** Puts a value in a register. */
export function put(asm: Assembler, to: Register, value: Argument): void {
  if (typeof value === "number") asm.set(to, value);
  else if (value.size) asm.load(value.size, to, value.base, value.offset);
  else asm.move(to, value.base, value.offset);
}

/** Stores a value, through the first temporary. */
export function assign(asm: Assembler, size: 4 | 8, base: Register, offset: number, value: Argument): void {
  const [via] = asm.registers.temporaries;
  put(asm, via, value);
  asm.store(size, base, offset, via);
}

/**
 * Calls a label or the function at an address. No argument may come from an argument register or a temporary. Those
 * that go on the stack take 8 bytes each, from the start of the routine's locals.
 */
export function callWith(asm: Assembler, callee: number | string, ...values: readonly Argument[]): void {
  const { args, argumentCount, stack, homeSpace, temporaries } = asm.registers;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as Argument;
    if (index < argumentCount) put(asm, args[index] as Register, value);
    else assign(asm, 8, stack, homeSpace + (index - argumentCount) * 8, value);
  }
  if (typeof callee === "number") asm.set(temporaries[1], callee);
  asm.call(typeof callee === "number" ? temporaries[1] : callee);
}
