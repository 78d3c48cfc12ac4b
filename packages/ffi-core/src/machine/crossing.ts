// A crossing is one entry from JavaScript into native code. This one makes a call and also converts a string argument,
// finds a typed array's address or makes a string result. On Node a second crossing would make the call slower than
// koffi's.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, storedAt } from "./calling.ts";
import { Frame } from "./frame.ts";
import type { NodeApi } from "./node-api.ts";
import { locateRoutine } from "./node-api-memory.ts";
import { TextCells } from "./node-api-text.ts";

/** What a crossing is assembled with. Every number but `scratchSize` is an address. */
export interface CrossingSetting {
  readonly env: number;
  readonly cells: number;
  readonly scratch: number;
  readonly scratchSize: number;
  /** The routine that makes the call, whose frame's offset is at the start of scratch. */
  readonly call: number;
  /** The routine that converts the argument, and the one that reads the result. Undefined where JavaScript does that. */
  readonly put: number | undefined;
  readonly get: number | undefined;
  /** The result is freed once it is read, and is then NULL in the frame. */
  readonly frees: boolean;
}

/** Loads a 32-bit offset from the address `offsetAt`, and leaves `scratch` plus that offset in `to`. */
function inScratch(asm: Assembler, to: number, offsetAt: number, scratch: number): void {
  const [, start] = asm.registers.temporaries;
  asm.set(to, offsetAt);
  asm.load(4, to, to, 0);
  asm.set(start, scratch);
  asm.combine("add", to, start);
}

/**
 * `putArray(typedArray)`. It sets `isInDoubt` if the array is misaligned, or of a kind that an older Node-API does not
 * know.
 */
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

/** Converts the argument and stores its address in the frame. If it is in doubt, sets `isRefused` and makes no call. */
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

/**
 * Returns the result as a string, or `undefined` if it is NULL, in scratch or no address. The frame is in the second
 * saved register.
 */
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
    // Cleared after the call, since the calls that a callback makes use the same cell.
    if (put) assign(asm, 4, base, TextCells.isRefused, 0);
    if (get) returnText(asm, setting, get);
    asm.label("undefined");
    asm.set(results[0], 0);
  });
}
