import { install, registerFunctionTable } from "../system/executable.ts";
import { hostTarget, isWindows, systemAddress } from "../system/symbols.ts";
import { atThreadEnd } from "../system/thread-end.ts";
import { windows } from "../system/windows.ts";
import { Arm64 } from "./arm64.ts";
import type { Assembler } from "./assembler.ts";
import { callWith, inRegister } from "./calling.ts";
import { X64 } from "./x64.ts";

/** The most bytes that the routine `unmap` takes on POSIX. */
const UNMAP_SIZE = 64;
/** Windows starts each allocation at a multiple of 2 ** 16, and no program is that long. */
const ALLOCATION_BITS = 16;

/**
 * `void unmap(void *)` frees the program that it is part of, and so ends by jumping to the system's function in place of
 * calling it. It takes the program's address, or on Windows that of its function table.
 */
function unmapRoutine(asm: Assembler): void {
  const { args, saved, temporaries } = asm.registers;
  const [, free] = temporaries;
  if (isWindows) {
    asm.routine("unmap", 0, () => {
      asm.move(saved[0], args[0]);
      callWith(asm, systemAddress("RtlDeleteFunctionTable"), inRegister(saved[0]));
      asm.shift(args[0], saved[0], -ALLOCATION_BITS);
      asm.shift(args[0], args[0], ALLOCATION_BITS);
      asm.set(args[1], 0);
      asm.set(args[2], windows.constants.MEM_RELEASE);
      asm.set(free, systemAddress("VirtualFree"));
      asm.leave(free);
    });
    return;
  }
  asm.label("unmap");
  const size = asm.offsetOf("unmap") + UNMAP_SIZE;
  asm.set(args[1], size);
  asm.set(free, systemAddress("munmap"));
  asm.jump(free);
  asm.padTo(size);
}

/**
 * Assembles routines for this machine and makes them runnable. Gives the address of each label. They are freed when this
 * thread's JavaScript ends, so code that another thread runs, or whose address C keeps, must last for the "process".
 */
export function program(
  write: (asm: Assembler) => void,
  lifetime: "thread" | "process" = "thread",
): (label: string) => number {
  const asm = hostTarget().arch === "x86_64" ? new X64(isWindows) : new Arm64();
  write(asm);
  if (lifetime === "thread") unmapRoutine(asm);
  const table = isWindows ? asm.functionTable() : undefined;
  const start = install(asm.finish());
  if (table?.count) registerFunctionTable(start + table.offset, table.count, start);
  if (lifetime === "thread") atThreadEnd(start + asm.offsetOf("unmap"), start + (table?.offset ?? 0));
  return (label) => start + asm.offsetOf(label);
}
