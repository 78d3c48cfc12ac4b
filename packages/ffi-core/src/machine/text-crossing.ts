// A call that converts a string argument, or makes its string result, without leaving native code. On Node one more
// crossing for each string would make such a call slower than koffi's.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, storedAt } from "./calling.ts";
import { Frame } from "./frame.ts";
import { TextCells } from "./node-api-text.ts";

/** Addresses, but for `scratchSize`. */
export interface CrossingSetting {
  readonly env: number;
  readonly cells: number;
  readonly scratch: number;
  readonly scratchSize: number;
  /** The routine that makes the call whose frame is named in scratch. */
  readonly call: number;
  /** The routines that write the argument and read the result, for those that it does. */
  readonly put: number | undefined;
  readonly get: number | undefined;
}

/** Puts in a register the address in scratch whose offset is at an address. */
function inScratch(asm: Assembler, to: number, offsetAt: number, scratch: number): void {
  const [, start] = asm.registers.temporaries;
  asm.set(to, offsetAt);
  asm.load(4, to, to, 0);
  asm.set(start, scratch);
  asm.combine("add", to, start);
}

/** Leaves, with the cell `isRefused` set, for text that takes more care. */
function passText(asm: Assembler, { env, cells, scratch }: CrossingSetting, put: number): void {
  const { args, saved, temporaries } = asm.registers;
  const [base, text] = saved;
  const [value] = temporaries;
  asm.set(base, cells);
  inScratch(asm, text, cells + TextCells.textAt, scratch);
  asm.store(8, base, TextCells.address, text);
  asm.set(args[0], env);
  callWith(asm, put);
  assign(asm, 4, base, TextCells.isRefused, 1);
  asm.load(4, value, base, TextCells.isInDoubt);
  asm.jumpIf("nonzero", value, "undefined");
  inScratch(asm, value, cells + TextCells.slotAt, scratch);
  asm.store(8, value, 0, text);
}

/** The frame is in the second saved register. A pointer that JavaScript must look at first gives `undefined`. */
function returnText(asm: Assembler, { cells, scratch, scratchSize }: CrossingSetting, get: number): void {
  const { saved, temporaries } = asm.registers;
  const [base, frame] = saved;
  const [value, distance] = temporaries;
  const fromResult = (bound: number): number => {
    asm.load(8, distance, frame, Frame.gprResult);
    asm.set(value, bound);
    asm.combine("sub", distance, value);
    return distance;
  };
  const leaveIfBelow = (bound: number): void => asm.jumpIf("negative", fromResult(bound), "undefined");
  leaveIfBelow(4096);
  asm.jumpIf("negative", fromResult(scratch), "readable");
  leaveIfBelow(scratch + scratchSize);
  asm.jumpIf("negative", fromResult(2 ** 53 - 2 ** 32), "readable");
  asm.jump("undefined");
  asm.label("readable");
  asm.set(base, cells);
  assign(asm, 8, base, TextCells.address, storedAt(frame, Frame.gprResult));
  assign(asm, 4, base, TextCells.frees, 0);
  callWith(asm, get);
  asm.leave();
}

/** The Node-API function `cross(text?)`. */
export function textCrossing(asm: Assembler, setting: CrossingSetting): void {
  const { results, saved } = asm.registers;
  const [base, frame] = saved;
  const { put, get, scratch } = setting;
  asm.routine("cross", 0, () => {
    if (put) passText(asm, setting, put);
    if (get) inScratch(asm, frame, scratch, scratch);
    callWith(asm, setting.call);
    // Only now, since the calls that a callback makes use the same cell.
    if (put) assign(asm, 4, base, TextCells.isRefused, 0);
    if (get) returnText(asm, setting, get);
    asm.label("undefined");
    asm.set(results[0], 0);
  });
}
