// The mailbox in machine code. Other threads post frames to it and wait on its own condition variable, so that they can
// always be released when JavaScript ends. Only machine code holds its lock: a worker that was terminated could not
// unlock it.
import { posix as posixSystem } from "../system/symbols.ts";
import type { ThreadFunctions } from "../system/system.ts";
import { windows } from "../system/windows.ts";
import type { Assembler, Register } from "./assembler.ts";
import { type Argument, assign, callWith, inRegister, storedAt } from "./calling.ts";
import { Frame, MailboxState } from "./frame.ts";

const { CLOCK_REALTIME, PTHREAD_CANCEL_DISABLE } = posixSystem.constants;

/** Writes the steps that the routines of the mailbox, of callbacks and of runners share. */
export class MailboxWriter {
  readonly asm: Assembler;
  readonly system: ThreadFunctions;
  /** The address of the {@link MailboxState}. */
  readonly address: number;

  constructor(asm: Assembler, system: ThreadFunctions, address: number) {
    this.asm = asm;
    this.system = system;
    this.address = address;
  }

  /** Points the second temporary at the mailbox, until the next call. */
  mailbox(): Register {
    const [, base] = this.asm.registers.temporaries;
    this.asm.set(base, this.address);
    return base;
  }

  /** Loads four bytes into the first temporary. */
  flag(base: Register, offset: number): Register {
    const [value] = this.asm.registers.temporaries;
    this.asm.load(4, value, base, offset);
    return value;
  }

  lock(offset: number = MailboxState.lock): void {
    callWith(this.asm, this.system.lock, this.address + offset);
  }

  unlock(offset: number = MailboxState.lock): void {
    callWith(this.asm, this.system.unlock, this.address + offset);
  }

  /** With the lock held. Win32's function also takes a timeout, here none, and flags. */
  wait(condition: Argument): void {
    callWith(this.asm, this.system.wait, condition, this.address + MailboxState.lock, windows.constants.INFINITE, 0);
  }

  /** With the lock held. Jumps to `woken` unless the time runs out. It uses 16 bytes from the stack pointer + `local`. */
  waitAtMost(seconds: number, condition: Argument, local: number, woken: string): void {
    const { asm, system } = this;
    const { results, stack, temporaries } = asm.registers;
    const lock = this.address + MailboxState.lock;
    if (system.posix) {
      callWith(asm, system.posix.clock, CLOCK_REALTIME, inRegister(stack, local));
      asm.load(8, temporaries[0], stack, local);
      assign(asm, 8, stack, local, inRegister(temporaries[0], seconds));
      callWith(asm, system.posix.waitUntil, condition, lock, inRegister(stack, local));
    } else callWith(asm, system.wait, condition, lock, seconds * 1000, 0);
    asm.store(4, stack, local, results[0]);
    asm.jumpIf(system.posix ? "zero" : "nonzero", this.flag(stack, local), woken);
  }

  wakeAll(condition: Argument = this.address + MailboxState.condition): void {
    callWith(this.asm, this.system.wakeAll, condition);
  }

  /**
   * Disables `pthread_cancel`: a thread that was cancelled in a wait would end with the lock held and its frame still
   * posted.
   */
  putOffCancelling(local: number): void {
    const { posix } = this.system;
    if (posix)
      callWith(this.asm, posix.setCancelState, PTHREAD_CANCEL_DISABLE, inRegister(this.asm.registers.stack, local));
  }

  allowCancelling(local: number): void {
    const { posix } = this.system;
    const { stack } = this.asm.registers;
    if (posix) callWith(this.asm, posix.setCancelState, storedAt(stack, local, 4), inRegister(stack, local));
  }

  /** Stores the thread's identity in eight bytes, and leaves it in the first temporary. */
  noteThread(base: Register, offset: number): void {
    const { asm, system } = this;
    callWith(asm, system.currentThread);
    asm.store(8, base, offset, asm.registers.results[0]);
    assign(asm, 8, base, offset, storedAt(base, offset, system.posix ? 8 : 4));
  }

  /** With the lock held. */
  post(frame: Register): void {
    const mailbox = this.mailbox();
    assign(this.asm, 8, frame, Frame.next, storedAt(mailbox, MailboxState.posted));
    this.asm.store(8, mailbox, MailboxState.posted, frame);
  }
}

/**
 * `void unlockAndRing(void)` unlocks the mailbox and wakes JavaScript. It does not ring again until JavaScript has come,
 * so the runtime's queue cannot fill. It unlocks first, or JavaScript would wake only to wait for the lock. Before
 * `setBell` it only unlocks.
 */
function unlockAndRing(writer: MailboxWriter): void {
  const { asm } = writer;
  const [bell, argument] = asm.registers.saved;
  const [first, second] = [MailboxState.bellArguments, MailboxState.bellArguments + 8];
  asm.routine("unlockAndRing", 0, () => {
    const mailbox = writer.mailbox();
    asm.load(8, bell, mailbox, MailboxState.bell);
    asm.jumpIf("zero", bell, "unlockAndRing.silent");
    asm.jumpIf("nonzero", writer.flag(mailbox, MailboxState.isRung), "unlockAndRing.silent");
    assign(asm, 4, mailbox, MailboxState.isRung, 1);
    asm.load(8, argument, mailbox, first);
    assign(asm, 8, mailbox, first, storedAt(mailbox, second));
    asm.store(8, mailbox, second, argument);
    writer.unlock();
    writer.lock(MailboxState.bellLock);
    asm.when("zero", writer.flag(writer.mailbox(), MailboxState.isClosed), () => {
      const { args } = asm.registers;
      asm.move(args[0], argument);
      asm.set(args[1], 0);
      asm.set(args[2], 0);
      asm.call(bell);
    });
    writer.unlock(MailboxState.bellLock);
    asm.leave();
    asm.label("unlockAndRing.silent");
    writer.unlock();
  });
}

/** `void setBell(void *bell)`, once its arguments are in place. */
function setBell(writer: MailboxWriter): void {
  const { asm } = writer;
  const [bell] = asm.registers.saved;
  asm.routine("setBell", 0, () => {
    asm.move(bell, asm.registers.args[0]);
    writer.lock();
    asm.store(8, writer.mailbox(), MailboxState.bell, bell);
    writer.unlock();
  });
}

/** `Frame *take(void)`: the last frame that was posted, which leads to the others. */
function take(writer: MailboxWriter): void {
  const { asm } = writer;
  const [frame] = asm.registers.saved;
  asm.routine("take", 0, () => {
    writer.lock();
    const mailbox = writer.mailbox();
    asm.load(8, frame, mailbox, MailboxState.posted);
    assign(asm, 8, mailbox, MailboxState.posted, 0);
    writer.unlock();
    asm.move(asm.registers.results[0], frame);
  });
}

/** `void answer(Frame *)`: lets the thread that waits on a callback's frame go on. */
function answer(writer: MailboxWriter): void {
  const { asm } = writer;
  const [frame] = asm.registers.saved;
  asm.routine("answer", 0, () => {
    asm.move(frame, asm.registers.args[0]);
    writer.lock();
    assign(asm, 4, frame, Frame.answered, 1);
    writer.unlock();
    writer.wakeAll();
  });
}

/**
 * `void hangUp(void)` closes the mailbox and releases every waiting thread. `end` also stops callbacks on JavaScript's
 * own thread.
 */
function hangUp(writer: MailboxWriter): void {
  const { asm } = writer;
  asm.label("end");
  assign(asm, 4, writer.mailbox(), MailboxState.isGone, 1);
  asm.routine("hangUp", 0, () => {
    writer.lock(MailboxState.bellLock);
    writer.lock();
    assign(asm, 4, writer.mailbox(), MailboxState.isClosed, 1);
    writer.unlock();
    writer.unlock(MailboxState.bellLock);
    writer.wakeAll();
  });
}

export function mailboxRoutines(writer: MailboxWriter): void {
  for (const routine of [unlockAndRing, setBell, take, answer, hangUp]) routine(writer);
}
