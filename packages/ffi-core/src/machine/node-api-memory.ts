// Node-API functions for two things that are done so often that koffi's own cost for them would show.
import type { Assembler } from "./assembler.ts";
import { callWith, storedAt } from "./calling.ts";
import { type NodeApi, takeArguments } from "./node-api.ts";

/** What JavaScript and these functions tell each other. */
export const MemoryCells = { to: 0, from: 8, size: 16, address: 24, total: 32 } as const;

/** They follow the stack arguments of the routine's calls. */
const Locals = { count: 32, value: 40, size: 48 } as const;

/** `locate(typedArray)` puts the address of its first element in the cell `address`. */
export function locateRoutine(asm: Assembler, api: NodeApi, cells: number): void {
  const { results, stack, homeSpace } = asm.registers;
  const value = homeSpace + Locals.value;
  asm.routine("locate", Locals.size, () => {
    takeArguments(asm, api, 1, homeSpace + Locals.count);
    const getInfo = api.addressOf("napi_get_typedarray_info");
    callWith(asm, getInfo, api.env, storedAt(stack, value), 0, 0, cells + MemoryCells.address, 0, 0);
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
