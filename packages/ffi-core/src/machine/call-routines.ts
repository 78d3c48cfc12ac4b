// Calling C. One routine serves every signature: it loads all argument registers and the stack from a frame that
// JavaScript has filled as the call plan says, and stores all result registers. No value passes through the backend.
// A routine that JavaScript calls returns 0, which Node-API reads as `undefined`.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, inRegister, storedAt } from "./calling.ts";
import { Frame, ThreadCells, X87_RESULT } from "./frame.ts";

export interface CallSetting {
  /** Where the frames of synchronous calls lie. Its first four bytes hold the offset of the next one. */
  readonly scratch: number;
  /** The frame of bare calls. */
  readonly bareFrame: number;
  /** The address of the {@link ThreadCells}. */
  readonly cells: number;
  /** On Windows. */
  readonly lastError?: { readonly get: number; readonly set: number };
}

/** Copies the stack arguments from the highest address down, since Windows grows a stack only one page at a time. */
function pushStackArguments(asm: Assembler): void {
  const { args, temporaries, saved, stack, homeSpace } = asm.registers;
  const [frame] = saved;
  const [left, start] = temporaries;
  const [address, value] = args;
  asm.load(4, left, frame, Frame.stackSize);
  asm.when("nonzero", left, () => {
    asm.move(start, stack);
    asm.combine("sub", start, left);
    asm.load(8, value, frame, Frame.stack);
    asm.combine("and", start, value);
    asm.move(stack, start, -homeSpace);
    asm.label("invoke.copy");
    asm.move(left, left, -8);
    asm.move(address, frame);
    asm.combine("add", address, left);
    asm.load(8, value, address, Frame.size);
    asm.move(address, start);
    asm.combine("add", address, left);
    asm.store(8, address, 0, value);
    asm.jumpIf("nonzero", left, "invoke.copy");
  });
}

/** Loads the argument registers from the frame in the first saved register, and the callee into the second temporary. */
export function loadArguments(asm: Assembler): void {
  const { args, temporaries, saved, vectorArgs } = asm.registers;
  const [frame] = saved;
  const [count, callee] = temporaries;
  // On x86-64 its low byte is `al`, which a variadic function reads.
  asm.load(4, count, frame, Frame.fprCount);
  asm.when("nonzero", count, () => {
    for (let index = 0; index < vectorArgs; index++) asm.loadVector(index, frame, Frame.fpr + index * 16);
  });
  for (const [index, register] of args.entries()) asm.load(8, register, frame, Frame.gpr + index * 8);
  asm.load(8, callee, frame, Frame.callee);
}

function storeResults(asm: Assembler): void {
  const { x87 } = asm;
  const { results, temporaries, saved, vectorResults } = asm.registers;
  const [frame] = saved;
  const [count, mask] = temporaries;
  for (const [index, register] of results.entries()) asm.store(8, frame, Frame.gprResult + index * 8, register);
  for (let index = 0; index < vectorResults; index++) asm.storeVector(frame, Frame.fprResult + index * 16, index);
  if (!x87) return;
  asm.load(4, count, frame, Frame.fprCount);
  asm.set(mask, 3 * X87_RESULT);
  asm.combine("and", count, mask);
  asm.when("nonzero", count, () => {
    x87.pop(frame, Frame.fprResult);
    asm.move(count, count, -X87_RESULT);
    asm.when("nonzero", count, () => x87.pop(frame, Frame.fprResult + 16));
  });
}

/** `void invoke(Frame *)` */
function invoke(asm: Assembler): void {
  const { args, results, temporaries, saved } = asm.registers;
  asm.routine("invoke", 0, () => {
    asm.move(saved[0], args[0]);
    pushStackArguments(asm);
    loadArguments(asm);
    asm.call(temporaries[1]);
    storeResults(asm);
    asm.set(results[0], 0);
  });
}

/** `void capture(Frame *)`: clears the error code, invokes, and stores the code before anything else can run. */
function capture(asm: Assembler, lastError: CallSetting["lastError"]): void {
  const { args, results, saved } = asm.registers;
  const [frame, errno] = saved;
  asm.routine("capture", 0, () => {
    asm.move(frame, args[0]);
    asm.load(8, errno, frame, Frame.errorSource);
    if (lastError) {
      asm.when("zero", errno, () => {
        callWith(asm, lastError.set, 0);
        callWith(asm, "invoke", inRegister(frame));
        callWith(asm, lastError.get);
        asm.store(4, frame, Frame.error, results[0]);
        asm.jump("capture.done");
      });
    }
    asm.call(errno);
    asm.move(errno, results[0]);
    assign(asm, 4, errno, 0, 0);
    callWith(asm, "invoke", inRegister(frame));
    assign(asm, 4, frame, Frame.error, storedAt(errno, 0, 4));
    asm.label("capture.done");
    asm.set(results[0], 0);
  });
}

/**
 * `void name(void)`: runs `routine` on the frame that scratch names. It takes no arguments, since runtimes call that
 * fastest.
 */
function fromScratch(
  asm: Assembler,
  name: string,
  routine: "invoke" | "capture",
  { scratch, cells }: CallSetting,
): void {
  const [frame, value] = asm.registers.args;
  asm.label(name);
  asm.set(frame, scratch);
  asm.load(4, value, frame, 0);
  asm.combine("add", frame, value);
  asm.set(value, cells);
  asm.load(4, value, value, ThreadCells.isWatching);
  asm.jumpIf("zero", value, routine);
  asm.set(value, cells);
  asm.load(8, value, value, routine === "invoke" ? ThreadCells.watchedInvoke : ThreadCells.watchedCapture);
  asm.jump(value);
}

/** On Windows, the runtime's own work between two calls must not change what a bound `GetLastError` says. */
function keepingLastError(asm: Assembler, name: string, routine: "invoke" | "capture", setting: CallSetting): void {
  const { lastError } = setting;
  const { results, saved } = asm.registers;
  const [cells] = saved;
  if (lastError) {
    asm.routine(name, 0, () => {
      asm.set(cells, setting.cells);
      callWith(asm, lastError.set, storedAt(cells, ThreadCells.lastError, 4));
      callWith(asm, `${name}.inner`);
      callWith(asm, lastError.get);
      asm.store(4, cells, ThreadCells.lastError, results[0]);
      asm.set(results[0], 0);
    });
  }
  fromScratch(asm, lastError ? `${name}.inner` : name, routine, setting);
}

/** `void passOn(...)` calls the bare frame's callee with its own argument registers, and stores a scalar result there. */
function passOn(asm: Assembler, { bareFrame }: CallSetting): void {
  const { results, saved, temporaries } = asm.registers;
  const [frame] = saved;
  asm.routine("passOn", 0, () => {
    asm.set(frame, bareFrame);
    asm.load(8, temporaries[1], frame, Frame.callee);
    asm.call(temporaries[1]);
    asm.store(8, frame, Frame.gprResult, results[0]);
    asm.storeVector(frame, Frame.fprResult, 0);
  });
}

/** `invoke` and `capture`, which any thread may run. */
export function frameRoutines(asm: Assembler, lastError: CallSetting["lastError"]): void {
  invoke(asm);
  capture(asm, lastError);
}

export function callRoutines(asm: Assembler, setting: CallSetting): void {
  keepingLastError(asm, "call", "invoke", setting);
  frameRoutines(asm, setting.lastError);
  keepingLastError(asm, "callCapturing", "capture", setting);
  passOn(asm, setting);
  asm.label("callSystem");
  asm.set(asm.registers.args[0], setting.cells + ThreadCells.systemFrame);
  asm.jump("invoke");
}
