// A watched call saves its registers and records its stack pointer, as `setjmp` does. That record is its landing. A
// callback can unwind to the landing, and another thread can tell from it that JavaScript's thread is in C. Calls are
// watched only while an unwinding or thread-safe callback is open.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, inRegister, storedAt } from "./calling.ts";
import { Frame, ThreadCells } from "./frame.ts";

/** A watched call's locals. `frame` is 0 for a call that has none. */
const Locals = { stackArguments: 0, frame: 32, registers: 48, vectors: 112, size: 272 } as const;

/** Saves or restores the callee-saved registers, which C never restores if its frames are dropped. */
function moveSavedRegisters(asm: Assembler, direction: "save" | "restore"): void {
  const { otherSaved, savedVectors, stack, homeSpace } = asm.registers;
  for (const [index, register] of otherSaved.entries()) {
    const offset = homeSpace + Locals.registers + index * 8;
    if (direction === "save") asm.store(8, stack, offset, register);
    else asm.load(8, register, stack, offset);
  }
  for (const [index, vector] of savedVectors.entries()) {
    const offset = homeSpace + Locals.vectors + index * 16;
    if (direction === "save") asm.storeVector(stack, offset, vector);
    else asm.loadVector(vector, stack, offset);
  }
}

/**
 * A routine that sets a landing around `call`, in which the first saved register points to the cells. It keeps
 * arguments and results.
 */
function watching(asm: Assembler, name: string, cellsAddress: number, call: () => void): void {
  const { saved, stack } = asm.registers;
  const [cells, value] = saved;
  asm.routine(name, Locals.size, () => {
    moveSavedRegisters(asm, "save");
    asm.set(cells, cellsAddress);
    asm.load(4, value, cells, ThreadCells.calls);
    assign(asm, 4, cells, ThreadCells.calls, inRegister(value, 1));
    assign(asm, 8, cells, ThreadCells.landing, inRegister(stack));
    call();
    asm.set(value, 0);
    asm.store(8, cells, ThreadCells.landing, value);
  });
}

/** `void name(Frame *)`: calls the routine of the same shape at an address. */
export function watchedCall(asm: Assembler, name: string, routine: number, cells: number): void {
  const { args, stack, homeSpace } = asm.registers;
  watching(asm, name, cells, () => {
    asm.store(8, stack, homeSpace + Locals.frame, args[0]);
    callWith(asm, routine);
  });
}

/** A watched call of the function in the `callee` cell, for a backend that passes up to eight scalars without a frame. */
export function watchedDirectCall(asm: Assembler, name: string, cells: number): void {
  const { saved, temporaries, stack, homeSpace, argumentCount } = asm.registers;
  const [, via] = temporaries;
  watching(asm, name, cells, () => {
    assign(asm, 8, stack, homeSpace + Locals.frame, 0);
    asm.incomingArguments(via);
    for (let at = 0; at < (8 - argumentCount) * 8; at += 8)
      assign(asm, 8, stack, homeSpace + Locals.stackArguments + at, storedAt(via, at));
    asm.load(8, via, saved[0], ThreadCells.callee);
    asm.call(via);
  });
}

/** Sets every result register of the frame in the first saved register to zero. */
export function zeroResults(asm: Assembler): void {
  const { saved, temporaries, vectorResults } = asm.registers;
  const [frame] = saved;
  const [zero] = temporaries;
  asm.set(zero, 0);
  for (let at = 0; at < 16; at += 8) asm.store(8, frame, Frame.gprResult + at, zero);
  for (let at = 0; at < vectorResults * 16; at += 8) asm.store(8, frame, Frame.fprResult + at, zero);
}

/** Drops every frame down to the landing, whose call then returns zeros. With no landing, it does nothing. */
export function unwindToLanding(asm: Assembler, cellsAddress: number): void {
  const { results, saved, temporaries, stack, homeSpace } = asm.registers;
  const [frame] = saved;
  const [landing, cells] = temporaries;
  asm.set(cells, cellsAddress);
  asm.load(8, landing, cells, ThreadCells.landing);
  asm.when("nonzero", landing, () => {
    asm.move(stack, landing);
    asm.resume(Locals.size);
    moveSavedRegisters(asm, "restore");
    assign(asm, 8, cells, ThreadCells.landing, 0);
    asm.load(8, frame, stack, homeSpace + Locals.frame);
    asm.when("nonzero", frame, () => {
      zeroResults(asm);
      assign(asm, 4, frame, Frame.error, 0);
    });
    asm.set(results[0], 0);
    asm.leave();
  });
}
