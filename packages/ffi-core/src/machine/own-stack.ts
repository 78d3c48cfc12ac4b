// koffi runs C on a stack of its own, where V8 aborts if it throws or collects garbage. Our first Node-API function has
// to be made from a call through koffi, so that one call switches back to the thread's stack. koffi leaves the old
// stack pointer in the frame pointer. That is undocumented, so we switch only if the value lies within the thread's
// stack.
import { backend } from "../backend.ts";
import { type Bounds, isWithin, posixStack, windowsStackAround } from "../system/stack.ts";
import { isWindows } from "../system/symbols.ts";
import { isOlder } from "../system/versions.ts";
import { windowsRecords } from "../system/windows.ts";
import type { Assembler } from "./assembler.ts";
import { assign, inRegister, storedAt } from "./calling.ts";

/**
 * Bytes left free below koffi's last frame on the thread's stack. It is under a page, since Windows grows a stack page
 * by page.
 */
const MARGIN = 2048;

/** Offsets in the thread's `TEB`, by which Windows grows a stack and checks an exception's frames. */
const ThreadBlock = { ...windowsRecords.NT_TIB, DeallocationStack: 0x1478 } as const;

/** Node 26 aborts at any throw on another stack. Node 22, with V8 12, does not. */
const abortsOnOtherStacks = (): boolean => !isOlder(process.versions.v8, "13");

function refuse(): never {
  throw new Error("the system does not say where this thread's stack is, which calling C needs on this version of V8");
}

/**
 * `void *callerFrame(void)`, `void *stackPointer(void)`, and `void onStack(void *top, void *low, void *high)`, which
 * calls the routine `label` with the stack pointer at `top`.
 */
export function stackRoutines(asm: Assembler, label: string): void {
  const { args, results, saved, stack, homeSpace } = asm.registers;
  const [block] = saved;
  asm.routine("callerFrame", 0, () => asm.callerFrame(results[0]));
  asm.routine("stackPointer", 0, () => asm.move(results[0], stack));
  asm.routine("onStack", 0, () => {
    const [top, low, high] = args;
    const swaps = [
      [ThreadBlock.StackBase, high],
      [ThreadBlock.StackLimit, top],
      [ThreadBlock.DeallocationStack, low],
    ] as const;
    asm.move(stack, top, -homeSpace);
    for (const [nth, [offset, value]] of (isWindows ? swaps : []).entries()) {
      asm.threadBlock(block);
      assign(asm, 8, stack, homeSpace + nth * 8, storedAt(block, offset));
      assign(asm, 8, block, offset, inRegister(value));
    }
    asm.call(label);
    for (const [nth, [offset]] of (isWindows ? swaps : []).entries())
      assign(asm, 8, block, offset, storedAt(stack, homeSpace + nth * 8));
  });
}

/** The thread's own stack, and a function that runs the routine `label` of a program with {@link stackRoutines} on it. */
export function findOwnStack(addressOf: (label: string) => number, label: string): { bounds: Bounds; run(): unknown } {
  const ask = (routine: string): number => Number(backend.bind(addressOf(routine), [], "pointer")());
  const frame = ask("callerFrame");
  const bounds = isWindows ? windowsStackAround(frame) : posixStack();
  const runInPlace = backend.bind(addressOf(label), []);
  if (isWithin(ask("stackPointer"), bounds)) return { bounds, run: runInPlace };
  if (!isWithin(frame, bounds)) return { bounds, run: abortsOnOtherStacks() ? refuse : runInPlace };
  const onStack = backend.bind(addressOf("onStack"), ["pointer", "pointer", "pointer"]);
  return { bounds, run: () => onStack(frame - (frame % 16) - MARGIN, bounds.low, bounds.high) };
}

/** Jumps to a label unless the stack pointer lies within some bounds. It uses both temporaries. */
export function jumpIfOffStack(asm: Assembler, { low, high }: Bounds, label: string): void {
  const [distance, bound] = asm.registers.temporaries;
  asm.move(distance, asm.registers.stack);
  asm.set(bound, low);
  asm.combine("sub", distance, bound);
  asm.jumpIf("negative", distance, label);
  asm.set(bound, high - low);
  asm.combine("sub", bound, distance);
  asm.jumpIf("negative", bound, label);
}
