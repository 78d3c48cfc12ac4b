import { install, registerFunctionTable } from "../system/executable.ts";
import { hostTarget, isWindows } from "../system/symbols.ts";
import { Arm64 } from "./arm64.ts";
import type { Assembler } from "./assembler.ts";
import { X64 } from "./x64.ts";

/** Assembles routines for this machine and makes them runnable. Gives the address of each label. */
export function program(write: (asm: Assembler) => void): (label: string) => number {
  const asm = hostTarget().arch === "x86_64" ? new X64(isWindows) : new Arm64();
  write(asm);
  const table = isWindows ? asm.functionTable() : undefined;
  const start = install(asm.finish());
  if (table?.count) registerFunctionTable(start + table.offset, table.count, start);
  return (label) => start + asm.offsetOf(label);
}
