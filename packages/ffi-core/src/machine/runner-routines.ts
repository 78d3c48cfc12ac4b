// The threads that run async calls. Each of these runners has a watcher, a second thread that only joins it. Joining is the
// only way to learn that a runner has finished a library's thread-local destructors, or that C has ended it during a call.
import { windows } from "../system/windows.ts";
import { assign, callWith, inRegister, storedAt } from "./calling.ts";
import { MailboxState, RunnerState } from "./frame.ts";
import type { MailboxWriter } from "./mailbox-routines.ts";

/** A runner that has had no call for this long ends. */
const IDLE_SECONDS = 1;

/** With the lock held, waits for a call. It leaves the frame in the second saved register, or jumps to `run.leave`. */
function awaitCall(writer: MailboxWriter, time: number): void {
  const { asm } = writer;
  const [runner, frame] = asm.registers.saved;
  const condition = storedAt(runner, RunnerState.waitsOn);
  asm.label("run.wait");
  asm.load(8, frame, runner, RunnerState.frame);
  asm.when("zero", frame, () => {
    asm.jumpIf("nonzero", writer.flag(runner, RunnerState.isLeaving), "run.leave");
    asm.jumpIf("nonzero", writer.flag(writer.mailbox(), MailboxState.isClosed), "run.leave");
    asm.when("nonzero", writer.flag(runner, RunnerState.isKept), () => {
      writer.wait(condition);
      asm.jump("run.wait");
    });
    writer.waitAtMost(IDLE_SECONDS, condition, time, "run.wait");
    asm.load(8, frame, runner, RunnerState.frame);
    asm.jumpIf("zero", frame, "run.leave");
  });
}

/** Waking a thread takes far longer than a short call, so a runner may first poll for its next call. */
function spin(writer: MailboxWriter): void {
  const { asm } = writer;
  const [runner, frame] = asm.registers.saved;
  const left = writer.flag(runner, RunnerState.spins);
  asm.jumpIf("zero", left, "run.next");
  asm.label("run.spin");
  asm.load(8, frame, runner, RunnerState.frame);
  asm.jumpIf("nonzero", frame, "run.next");
  asm.move(left, left, -1);
  asm.jumpIf("nonzero", left, "run.spin");
  asm.store(4, runner, RunnerState.spins, left);
  asm.jump("run.next");
}

/** With the lock held. Adds the runner's `needsBuffers` to the mailbox's count, or subtracts it. */
function countBuffers(writer: MailboxWriter, operation: "add" | "sub"): void {
  const { asm } = writer;
  const [count] = asm.registers.args;
  const mailbox = writer.mailbox();
  asm.load(4, count, mailbox, MailboxState.callsOnBuffers);
  asm.combine(operation, count, writer.flag(asm.registers.saved[0], RunnerState.needsBuffers));
  asm.store(4, mailbox, MailboxState.callsOnBuffers, count);
}

/** With the lock held, once a runner's call has ended. */
function releaseBuffers(writer: MailboxWriter): void {
  countBuffers(writer, "sub");
  assign(writer.asm, 4, writer.asm.registers.saved[0], RunnerState.needsBuffers, 0);
}

/** `void *run(Runner *)`: the whole life of a runner. */
function run(writer: MailboxWriter): void {
  const { asm } = writer;
  const { args, results, saved, homeSpace } = asm.registers;
  const [runner, frame] = saved;
  const [time, cancelState] = [homeSpace, homeSpace + 16];
  asm.routine("run", 32, () => {
    asm.move(runner, args[0]);
    writer.noteThread(runner, RunnerState.thread);
    writer.putOffCancelling(cancelState);
    asm.label("run.next");
    writer.lock();
    awaitCall(writer, time);
    writer.unlock();
    writer.allowCancelling(cancelState);
    callWith(asm, "capture", inRegister(frame));
    writer.putOffCancelling(cancelState);
    writer.lock();
    assign(asm, 8, runner, RunnerState.frame, 0);
    releaseBuffers(writer);
    writer.post(frame);
    asm.call("unlockAndRing");
    asm.when("nonzero", writer.flag(writer.mailbox(), MailboxState.isClosed), () => writer.wakeAll());
    spin(writer);

    asm.label("run.leave");
    assign(asm, 4, runner, RunnerState.isLeaving, 1);
    writer.unlock();
    asm.set(results[0], 0);
  });
}

/** `void *watch(Runner *)`: the whole life of a watcher. Once the runner is posted, JavaScript may free it. */
function watch(writer: MailboxWriter): void {
  const { asm, system } = writer;
  const [runner] = asm.registers.saved;
  const handle = storedAt(runner, RunnerState.handle);
  asm.routine("watch", 0, () => {
    asm.move(runner, asm.registers.args[0]);
    callWith(asm, system.join, handle, system.posix ? 0 : windows.constants.INFINITE);
    if (system.closeHandle) callWith(asm, system.closeHandle, handle);
    writer.lock();
    assign(asm, 4, runner, RunnerState.hasEnded, 1);
    releaseBuffers(writer);
    writer.post(runner);
    asm.call("unlockAndRing");
    writer.wakeAll();
    asm.set(asm.registers.results[0], 0);
  });
}

/**
 * `int give(Runner *, Frame *, int needsBuffers)`: gives an idle runner a call, or with NULL tells it to leave. It returns
 * 0 if the runner was leaving already.
 */
function give(writer: MailboxWriter): void {
  const { asm } = writer;
  const { args, results, saved, stack, homeSpace } = asm.registers;
  const [runner, frame] = saved;
  asm.routine("give", 16, () => {
    asm.store(4, stack, homeSpace, args[2]);
    asm.move(runner, args[0]);
    asm.move(frame, args[1]);
    writer.lock();
    asm.when("nonzero", writer.flag(runner, RunnerState.isLeaving), () => {
      writer.unlock();
      asm.set(results[0], 0);
      asm.leave();
    });
    assign(asm, 4, runner, RunnerState.needsBuffers, storedAt(stack, homeSpace, 4));
    countBuffers(writer, "add");
    asm.store(8, runner, RunnerState.frame, frame);
    asm.when("zero", frame, () => assign(asm, 4, runner, RunnerState.isLeaving, 1));
    writer.unlock();
    writer.wakeAll(storedAt(runner, RunnerState.waitsOn));
    asm.set(results[0], 1);
  });
}

/** `void awaitEnd(Runner *)` */
function awaitEnd(writer: MailboxWriter): void {
  const { asm } = writer;
  const [runner] = asm.registers.saved;
  asm.routine("awaitEnd", 0, () => {
    asm.move(runner, asm.registers.args[0]);
    writer.lock();
    asm.label("awaitEnd.wait");
    asm.when("zero", writer.flag(runner, RunnerState.hasEnded), () => {
      writer.wait(writer.address + MailboxState.condition);
      asm.jump("awaitEnd.wait");
    });
    writer.unlock();
  });
}

/** `void awaitCalls(void)`: closes the mailbox, and waits until no call needs the JavaScript thread's buffers. */
function awaitCalls(writer: MailboxWriter): void {
  const { asm } = writer;
  asm.routine("awaitCalls", 0, () => {
    asm.call("end");
    writer.lock();
    asm.label("awaitCalls.wait");
    asm.when("nonzero", writer.flag(writer.mailbox(), MailboxState.callsOnBuffers), () => {
      writer.wait(writer.address + MailboxState.condition);
      asm.jump("awaitCalls.wait");
    });
    writer.unlock();
  });
}

/** They need the mailbox's routines and `capture` in the same program. */
export function runnerRoutines(writer: MailboxWriter): void {
  for (const routine of [run, watch, give, awaitEnd, awaitCalls]) routine(writer);
}
