// A call that converts a string argument, finds a typed array's address or makes its string result, without leaving
// native code. On Node one more crossing for any of these would make the call slower than koffi's.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, storedAt } from "./calling.ts";
import { Frame } from "./frame.ts";
import type { NodeApi } from "./node-api.ts";
import { locateRoutine } from "./node-api-memory.ts";
import { TextCells } from "./node-api-text.ts";

/** Addresses, but for `scratchSize`. */
export interface CrossingSetting {
  readonly env: number;
  readonly cells: number;
  readonly scratch: number;
  readonly scratchSize: number;
  /** The routine that makes the call whose frame is named in scratch. */
  readonly call: number;
  /** The routines that put the argument's address in its cell and read the result, for those that it does. */
  readonly put: number | undefined;
  readonly get: number | undefined;
  /** The result is freed once it is read, and is then NULL in the frame. */
  readonly frees: boolean;
}

/** Puts in a register the address in scratch whose offset is at an address. */
function inScratch(asm: Assembler, to: number, offsetAt: number, scratch: number): void {
  const [, start] = asm.registers.temporaries;
  asm.set(to, offsetAt);
  asm.load(4, to, to, 0);
  asm.set(start, scratch);
  asm.combine("add", to, start);
}

/** `putArray(typedArray)`. It is in doubt if the array is misaligned, or of a kind that an older Node-API does not know. */
export function arrayRoutine(asm: Assembler, api: NodeApi, cells: number): void {
  const { saved, temporaries } = asm.registers;
  const [[base], [address, doubt]] = [saved, temporaries];
  locateRoutine(asm, api, "putArray", cells + TextCells.address, () => {
    asm.set(base, cells);
    asm.load(8, address, base, TextCells.address);
    asm.load(4, doubt, base, TextCells.misalignment);
    asm.combine("and", doubt, address);
    asm.when("zero", address, () => asm.set(doubt, 1));
    asm.store(4, base, TextCells.isInDoubt, doubt);
  });
}

/** Leaves, with the cell `isRefused` set, for an argument that takes more care. */
function passArgument(asm: Assembler, { env, cells, scratch }: CrossingSetting, put: number): void {
  const { args, saved, temporaries } = asm.registers;
  const [base, address] = saved;
  const [value] = temporaries;
  asm.set(base, cells);
  inScratch(asm, address, cells + TextCells.textAt, scratch);
  asm.store(8, base, TextCells.address, address);
  asm.set(args[0], env);
  callWith(asm, put);
  assign(asm, 4, base, TextCells.isRefused, 1);
  asm.load(4, value, base, TextCells.isInDoubt);
  asm.jumpIf("nonzero", value, "undefined");
  asm.load(8, address, base, TextCells.address);
  inScratch(asm, value, cells + TextCells.slotAt, scratch);
  asm.store(8, value, 0, address);
}

/** The frame is in the second saved register. A pointer that JavaScript must look at first gives `undefined`. */
function returnText(asm: Assembler, { cells, scratch, scratchSize, frees }: CrossingSetting, get: number): void {
  const { results, saved, temporaries } = asm.registers;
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
  assign(asm, 4, base, TextCells.frees, Number(frees));
  callWith(asm, get);
  asm.set(distance, 0);
  if (frees) asm.when("nonzero", results[0], () => asm.store(8, frame, Frame.gprResult, distance));
  asm.leave();
}

/** The Node-API function `cross(argument?)`. */
export function crossingRoutine(asm: Assembler, setting: CrossingSetting): void {
  const { results, saved } = asm.registers;
  const [base, frame] = saved;
  const { put, get, scratch } = setting;
  asm.routine("cross", 0, () => {
    if (put) passArgument(asm, setting, put);
    if (get) inScratch(asm, frame, scratch, scratch);
    callWith(asm, setting.call);
    // Only now, since the calls that a callback makes use the same cell.
    if (put) assign(asm, 4, base, TextCells.isRefused, 0);
    if (get) returnText(asm, setting, get);
    asm.label("undefined");
    asm.set(results[0], 0);
  });
}
