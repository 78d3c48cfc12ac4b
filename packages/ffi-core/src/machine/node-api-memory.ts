// Node-API functions that copy memory and find a typed array's address. Both are too frequent to go through koffi.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, storedAt } from "./calling.ts";
import { type NodeApi, takeArguments } from "./node-api.ts";

/** What JavaScript and these functions tell each other. */
export const MemoryCells = { to: 0, from: 8, size: 16, address: 24, total: 32 } as const;

/** Offsets of the routine's locals, after the room for the stack arguments of its calls. */
const Locals = { count: 32, value: 40, size: 48 } as const;

/** A Node-API function that takes a typed array and stores its address at `cell`. `then` writes any further code. */
export function locateRoutine(asm: Assembler, api: NodeApi, name: string, cell: number, then?: () => void): void {
  const { results, saved, stack, homeSpace } = asm.registers;
  const [base] = saved;
  const value = homeSpace + Locals.value;
  asm.routine(name, Locals.size, () => {
    takeArguments(asm, api, 1, homeSpace + Locals.count);
    // It stays 0 for a newer kind of array than this Node-API knows.
    asm.set(base, cell);
    assign(asm, 8, base, 0, 0);
    callWith(asm, api.addressOf("napi_get_typedarray_info"), api.env, storedAt(stack, value), 0, 0, cell, 0, 0);
    then?.();
    asm.set(results[0], 0);
  });
}

/** `copy()` copies as the cells `to`, `from` and `size` say. */
export function copyRoutine(asm: Assembler, memmove: number, cells: number): void {
  const { results, saved } = asm.registers;
  const [base] = saved;
  asm.routine("copy", 0, () => {
    asm.set(base, cells);
    callWith(asm, memmove, ...[MemoryCells.to, MemoryCells.from, MemoryCells.size].map((cell) => storedAt(base, cell)));
    asm.set(results[0], 0);
  });
}
