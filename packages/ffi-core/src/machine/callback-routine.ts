// C calling us. On the JavaScript thread a callback enters JavaScript at once. Any other thread posts its frame to the
// mailbox and waits for the answer.
import type { Assembler } from "./assembler.ts";
import { loadArguments } from "./call-routines.ts";
import { assign, callWith, inRegister, storedAt } from "./calling.ts";
import { Frame, MailboxState, Outcome, TAIL_CALL_STACK, ThreadCells, TrampolineState } from "./frame.ts";
import type { MailboxWriter } from "./mailbox-routines.ts";
import { unwindToLanding, zeroResults } from "./watched-calls.ts";

/** The addresses that the callback routine is assembled with. */
export interface CallbackSetting {
  /** Of the {@link ThreadCells}. */
  readonly cells: number;
  /** This and the rest are C functions. */
  readonly unlockAndRing: number;
  readonly invoke: number;
  /** Runs the callback whose frame is `ThreadCells.current`. */
  readonly enterJavaScript: number;
  readonly memset: number;
}

/** A thread warns when one synchronous call has lasted through a whole wait of this length. */
const PATIENCE_SECONDS = 2;

/** The waiting thread writes this itself, since JavaScript is blocked then. It must be ASCII. */
export const DEADLOCK_WARNING: string =
  "offsetof: a thread is waiting for a thread-safe callback, which cannot run while a synchronous call is in C. " +
  "If that call is waiting for the thread, both hang: declare the function async: true, or close the callback first.\n";

/** The locals that follow the frame. */
const after = Frame.size + TAIL_CALL_STACK;
const Locals = {
  landing: after,
  calls: after + 8,
  cancelState: after + 12,
  time: after + 16,
  size: after + 32,
} as const;

/** Sets the result that C gets if JavaScript throws or never runs. */
function presetResult(asm: Assembler, { memset }: CallbackSetting): void {
  const { saved, temporaries, hiddenResult } = asm.registers;
  const [frame, state] = saved;
  const hidden = storedAt(frame, Frame.gpr + hiddenResult * 8);
  zeroResults(asm);
  assign(asm, 8, frame, Frame.gprResult, storedAt(state, TrampolineState.unanswered, 4));
  asm.load(4, temporaries[0], state, TrampolineState.resultSize);
  asm.when("nonzero", temporaries[0], () => {
    assign(asm, 8, frame, Frame.gprResult, hidden);
    callWith(asm, memset, hidden, 0, storedAt(state, TrampolineState.resultSize, 4));
  });
}

function onOwnThread(writer: MailboxWriter, setting: CallbackSetting): void {
  const { asm } = writer;
  const [frame, state] = asm.registers.saved;
  const [, cells] = asm.registers.temporaries;
  asm.jumpIf("nonzero", writer.flag(writer.mailbox(), MailboxState.isGone), "callback.return");
  assign(asm, 8, frame, Frame.callee, storedAt(state, TrampolineState.index, 4));
  assign(asm, 4, frame, Frame.outcome, storedAt(state, TrampolineState.outcome, 4));
  asm.store(8, frame, Frame.trampoline, state);
  asm.set(cells, setting.cells);
  asm.store(8, cells, ThreadCells.current, frame);
  // The outer call's landing (see watched-calls.ts) is cleared while JavaScript runs, so that nothing unwinds across
  // its frames.
  assign(asm, 8, frame, Locals.landing, storedAt(cells, ThreadCells.landing));
  assign(asm, 8, cells, ThreadCells.landing, 0);
  callWith(asm, setting.enterJavaScript);
  asm.set(cells, setting.cells);
  assign(asm, 8, cells, ThreadCells.landing, storedAt(frame, Locals.landing));
}

/** With the lock held, after a whole wait: warns, once, if JavaScript's thread has been in one call all that time. */
function warnIfStuck(writer: MailboxWriter, setting: CallbackSetting): void {
  const { asm, system } = writer;
  const [frame] = asm.registers.saved;
  const [value, base] = asm.registers.temporaries;
  asm.jumpIf("nonzero", writer.flag(writer.mailbox(), MailboxState.isClosed), "callback.wait");
  asm.jumpIf("nonzero", writer.flag(base, MailboxState.hasWarned), "callback.wait");
  asm.set(base, setting.cells);
  asm.load(8, value, base, ThreadCells.landing);
  asm.jumpIf("zero", value, "callback.wait");
  asm.load(4, base, base, ThreadCells.calls);
  asm.combine("sub", base, writer.flag(frame, Locals.calls));
  asm.jumpIf("nonzero", base, "callback.wait");
  assign(asm, 4, writer.mailbox(), MailboxState.hasWarned, 1);
  writer.unlock();
  callWith(asm, system.write, system.standardError, writer.address + MailboxState.size, DEADLOCK_WARNING.length);
  writer.lock();
}

/** With the lock held. The thread's cells may be read only while the mailbox is open. */
function awaitAnswer(writer: MailboxWriter, setting: CallbackSetting): void {
  const { asm } = writer;
  const { saved, temporaries, homeSpace } = asm.registers;
  const [frame] = saved;
  const [, cells] = temporaries;
  asm.label("callback.wait");
  asm.jumpIf("nonzero", writer.flag(frame, Frame.answered), "callback.unlock");
  asm.jumpIf("nonzero", writer.flag(writer.mailbox(), MailboxState.isClosed), "callback.unlock");
  asm.set(cells, setting.cells);
  assign(asm, 4, frame, Locals.calls, storedAt(cells, ThreadCells.calls, 4));
  const condition = writer.address + MailboxState.condition;
  writer.waitAtMost(PATIENCE_SECONDS, condition, homeSpace + Locals.time, "callback.wait");
  warnIfStuck(writer, setting);
  asm.jump("callback.wait");
}

function onAnotherThread(writer: MailboxWriter, setting: CallbackSetting): void {
  const { asm } = writer;
  const { saved, temporaries, homeSpace } = asm.registers;
  const [frame, state] = saved;
  assign(asm, 4, frame, Frame.outcome, Outcome.return);
  assign(asm, 4, frame, Frame.answered, 0);
  writer.putOffCancelling(homeSpace + Locals.cancelState);
  writer.lock();
  // Closing a callback takes the lock too. So either the closing finds this frame posted, or the index is 0 by now.
  assign(asm, 8, frame, Frame.callee, storedAt(state, TrampolineState.index, 4));
  asm.jumpIf("zero", temporaries[0], "callback.unlock");
  asm.jumpIf("nonzero", writer.flag(writer.mailbox(), MailboxState.isClosed), "callback.unlock");
  asm.when("zero", writer.flag(state, TrampolineState.anyThread), () => {
    assign(asm, 4, state, TrampolineState.wrongThreadCall, 1);
    assign(asm, 4, writer.mailbox(), MailboxState.wrongThreadCall, 1);
    callWith(asm, setting.unlockAndRing);
    asm.jump("callback.unlocked");
  });
  writer.post(frame);
  callWith(asm, setting.unlockAndRing);
  writer.lock();
  awaitAnswer(writer, setting);
  asm.label("callback.unlock");
  writer.unlock();
  asm.label("callback.unlocked");
  writer.allowCancelling(homeSpace + Locals.cancelState);
}

/** Without stack arguments this is a jump, so that a C++ exception from the callee meets no frame of ours. */
function tailCall(writer: MailboxWriter, { invoke }: CallbackSetting): void {
  const { asm } = writer;
  const [frame] = asm.registers.saved;
  asm.when("zero", writer.flag(frame, Frame.stackSize), () => {
    loadArguments(asm);
    asm.leave(asm.registers.temporaries[1]);
  });
  callWith(asm, invoke, inRegister(frame));
}

function loadResults(writer: MailboxWriter): void {
  const { asm } = writer;
  const { x87 } = asm;
  const { results, saved, vectorResults } = asm.registers;
  const [frame, state] = saved;
  if (x87) {
    const count = writer.flag(state, TrampolineState.x87Count);
    asm.when("nonzero", count, () => {
      asm.move(count, count, -1);
      asm.when("nonzero", count, () => x87.push(frame, Frame.fprResult + 16));
      x87.push(frame, Frame.fprResult);
    });
  }
  for (const [index, register] of results.entries()) asm.load(8, register, frame, Frame.gprResult + index * 8);
  for (let index = 0; index < vectorResults; index++) asm.loadVector(index, frame, Frame.fprResult + index * 16);
}

/** Where every trampoline jumps, with the address of its state in the second temporary. */
export function callbackRoutine(writer: MailboxWriter, setting: CallbackSetting): void {
  const { asm } = writer;
  const { args, saved, temporaries, stack, homeSpace, vectorArgs } = asm.registers;
  const [frame, state] = saved;
  const [value, base] = temporaries;
  asm.routine("callback", Locals.size, () => {
    asm.move(frame, stack, homeSpace);
    asm.move(state, base);
    for (const [index, register] of args.entries()) asm.store(8, frame, Frame.gpr + index * 8, register);
    for (let index = 0; index < vectorArgs; index++) asm.storeVector(frame, Frame.fpr + index * 16, index);
    asm.incomingArguments(value);
    asm.store(8, frame, Frame.stack, value);
    presetResult(asm, setting);

    writer.noteThread(frame, Frame.thread);
    asm.load(8, base, writer.mailbox(), MailboxState.thread);
    asm.combine("sub", value, base);
    asm.when("nonzero", value, () => {
      onAnotherThread(writer, setting);
      asm.jump("callback.outcome");
    });
    onOwnThread(writer, setting);

    asm.label("callback.outcome");
    asm.jumpIf("zero", writer.flag(frame, Frame.outcome), "callback.return");
    asm.move(value, value, -Outcome.tailCall);
    asm.when("zero", value, () => {
      tailCall(writer, setting);
      asm.jump("callback.return");
    });
    unwindToLanding(asm, setting.cells);
    asm.label("callback.return");
    loadResults(writer);
  });
}

/** Bytes of code in a trampoline. */
export const TRAMPOLINE_SIZE = 16;

/**
 * Writes `count` trampolines from the label `first` on. Each loads the address of its own state and jumps to
 * `callback`.
 */
export function trampolines(asm: Assembler, states: number, count: number, callback: number): void {
  const [via, base] = asm.registers.temporaries;
  asm.label("first");
  for (let index = 0; index < count; index++) {
    asm.set(base, states + index * TrampolineState.size);
    asm.jump("common");
    asm.padTo((index + 1) * TRAMPOLINE_SIZE);
  }
  asm.label("common");
  asm.set(via, callback);
  asm.jump(via);
}
