// Calling C. One routine serves every signature: it loads all argument registers and the stack from a frame that
// JavaScript has filled as the call plan says, and stores all result registers. No value passes through the backend.
import type { Assembler } from "./assembler.ts";
import { Frame } from "./frame.ts";

export interface CallSetting {
  /** Where the frames of synchronous calls lie. Its first four bytes hold the offset of the next one. */
  readonly scratch: number;
  /** On Windows. */
  readonly lastError?: { readonly get: number; readonly set: number };
}

/** Calls a function at a fixed address. */
export function callAddress(asm: Assembler, address: number): void {
  const via = asm.registers.temporaries[1];
  asm.set(via, address);
  asm.call(via);
}

/** From the top down, since Windows grows a stack only by its next page. */
function pushStackArguments(asm: Assembler): void {
  const { args, temporaries, saved, stack, homeSpace } = asm.registers;
  const [frame] = saved;
  const [left, start] = temporaries;
  const [address, value] = args;
  asm.load(4, left, frame, Frame.stackSize);
  asm.jumpIf("zero", left, "invoke.registers");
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
  asm.label("invoke.registers");
}

/** `void invoke(Frame *)` */
function invoke(asm: Assembler): void {
  const { args, results, temporaries, saved, vectorArgs, vectorResults } = asm.registers;
  const [frame] = saved;
  const [count, callee] = temporaries;
  asm.label("invoke");
  asm.enter(0);
  asm.move(frame, args[0]);
  pushStackArguments(asm);
  // On x86-64 this is also `al`, which a variadic function reads.
  asm.load(4, count, frame, Frame.fprCount);
  asm.jumpIf("zero", count, "invoke.integers");
  for (let index = 0; index < vectorArgs; index++) asm.loadVector(index, frame, Frame.fpr + index * 16);
  asm.label("invoke.integers");
  for (const [index, register] of args.entries()) asm.load(8, register, frame, Frame.gpr + index * 8);
  asm.load(8, callee, frame, Frame.callee);
  asm.call(callee);
  for (const [index, register] of results.entries()) asm.store(8, frame, Frame.gprResult + index * 8, register);
  for (let index = 0; index < vectorResults; index++) asm.storeVector(frame, Frame.fprResult + index * 16, index);
  asm.leave();
}

/** `void capture(Frame *)`: clears the error code, invokes, and stores the code before anything else can run. */
function capture(asm: Assembler, { lastError }: CallSetting): void {
  const { args, results, temporaries, saved } = asm.registers;
  const [frame, errno] = saved;
  const [code] = temporaries;
  const invokeFrame = (): void => {
    asm.move(args[0], frame);
    asm.call("invoke");
  };
  asm.label("capture");
  asm.enter(0);
  asm.move(frame, args[0]);
  asm.load(8, errno, frame, Frame.errorSource);
  if (lastError) {
    asm.jumpIf("nonzero", errno, "capture.errno");
    asm.set(args[0], 0);
    callAddress(asm, lastError.set);
    invokeFrame();
    callAddress(asm, lastError.get);
    asm.store(4, frame, Frame.error, results[0]);
    asm.leave();
    asm.label("capture.errno");
  }
  asm.call(errno);
  asm.move(errno, results[0]);
  asm.set(code, 0);
  asm.store(4, errno, 0, code);
  invokeFrame();
  asm.load(4, code, errno, 0);
  asm.store(4, frame, Frame.error, code);
  asm.leave();
}

/** `void name(void)`: a call with no arguments is the cheapest that a backend makes. */
function fromScratch(asm: Assembler, name: string, routine: string, { scratch }: CallSetting): void {
  const [frame, offset] = asm.registers.args;
  asm.label(name);
  asm.set(frame, scratch);
  asm.load(4, offset, frame, 0);
  asm.combine("add", frame, offset);
  asm.jump(routine);
}

export function callRoutines(asm: Assembler, setting: CallSetting): void {
  fromScratch(asm, "call", "invoke", setting);
  invoke(asm);
  fromScratch(asm, "callCapturing", "capture", setting);
  capture(asm, setting);
}
