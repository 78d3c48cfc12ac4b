// C calling us. On the JavaScript thread a callback enters JavaScript at once. Any other thread posts its frame to the
// hub and waits for the answer there, not in the runtime, so that it can always be let go when JavaScript ends.
import type { Assembler, Register } from "./assembler.ts";
import { callAddress } from "./call-routines.ts";
import { Frame, Hub, Slot } from "./frame.ts";

/** Addresses. The functions are pthreads' or their Win32 twins. */
export interface HubSetting {
  readonly hub: number;
  /** The `capture` routine. */
  readonly capture: number;
  /** Runs the callback whose frame is `Hub.current`. */
  readonly enterJavaScript: number;
  readonly currentThread: number;
  readonly threadIdSize: 4 | 8;
  readonly lock: number;
  readonly unlock: number;
  readonly wait: number;
  readonly wakeAll: number;
  readonly memset: number;
}

class HubWriter {
  readonly asm: Assembler;
  readonly setting: HubSetting;
  readonly frame: Register;
  readonly slot: Register;
  readonly value: Register;
  readonly base: Register;

  constructor(asm: Assembler, setting: HubSetting) {
    this.asm = asm;
    this.setting = setting;
    [this.frame, this.slot] = asm.registers.saved;
    [this.value, this.base] = asm.registers.temporaries;
  }

  /** Points `base` at the hub, until the next call. */
  hub(): Register {
    this.asm.set(this.base, this.setting.hub);
    return this.base;
  }

  jumpIfFlag(condition: "zero" | "nonzero", base: Register, offset: number, label: string): void {
    this.asm.load(4, this.value, base, offset);
    this.asm.jumpIf(condition, this.value, label);
  }

  raise(base: Register, offset: number): void {
    this.asm.set(this.value, 1);
    this.asm.store(4, base, offset, this.value);
  }

  callOn(offset: number, address: number): void {
    this.asm.set(this.asm.registers.args[0], this.setting.hub + offset);
    callAddress(this.asm, address);
  }

  withLock(body: () => void): void {
    this.callOn(Hub.lock, this.setting.lock);
    body();
    this.callOn(Hub.lock, this.setting.unlock);
  }

  /**
   * `void hold(void)` and `void letGo(void)`: the lock, for the JavaScript thread. A worker that is terminated runs no
   * `finally`, so it may end between the two, and `hold` must then know not to wait for itself.
   */
  holding(): void {
    const { asm, setting, value } = this;
    asm.label("hold");
    asm.enter(0);
    this.jumpIfFlag("nonzero", this.hub(), Hub.isHeld, "hold.done");
    this.callOn(Hub.lock, setting.lock);
    this.raise(this.hub(), Hub.isHeld);
    asm.label("hold.done");
    asm.leave();

    asm.label("letGo");
    asm.enter(0);
    asm.set(value, 0);
    asm.store(4, this.hub(), Hub.isHeld, value);
    this.callOn(Hub.lock, setting.unlock);
    asm.leave();
  }

  /** Stores the thread's identity in the frame, and leaves it in `value`. */
  noteThread(): void {
    const { asm, setting, frame, value } = this;
    callAddress(asm, setting.currentThread);
    asm.store(8, frame, Frame.thread, asm.registers.results[0]);
    asm.load(setting.threadIdSize, value, frame, Frame.thread);
  }

  /** `void ring(void)`, with the lock held. There is no bell until something may come from another thread. */
  ring(): void {
    const { asm, value } = this;
    const { args } = asm.registers;
    asm.label("ring");
    asm.enter(0);
    const hub = this.hub();
    this.jumpIfFlag("nonzero", hub, Hub.isClosed, "ring.done");
    asm.load(8, value, hub, Hub.bell);
    asm.jumpIf("zero", value, "ring.done");
    asm.load(8, args[0], hub, Hub.bellArgument);
    asm.move(args[1], hub, Hub.isClosed);
    asm.set(args[2], 1);
    asm.call(value);
    asm.label("ring.done");
    asm.leave();
  }

  /** With the lock held. Only the first frame rings, since JavaScript takes them all at once. */
  post(done: string): void {
    const { asm, frame, value } = this;
    const hub = this.hub();
    asm.load(8, value, hub, Hub.posted);
    asm.store(8, frame, Frame.next, value);
    asm.store(8, hub, Hub.posted, frame);
    asm.jumpIf("nonzero", value, done);
    asm.call("ring");
    asm.label(done);
  }

  /** `void *runAsync(Frame *)`: the whole life of an async call's thread. */
  runAsync(): void {
    const { asm, setting, frame } = this;
    asm.label("runAsync");
    asm.enter(0);
    asm.move(frame, asm.registers.args[0]);
    this.noteThread();
    asm.move(asm.registers.args[0], frame);
    callAddress(asm, setting.capture);
    this.withLock(() => this.post("runAsync.posted"));
    asm.set(asm.registers.results[0], 0);
    asm.leave();
  }

  /** `void hangUp(void)` lets go of every waiting thread, now and later. `void end(void)` also bars this one. */
  hangUp(): void {
    const { asm, setting } = this;
    asm.label("end");
    this.raise(this.hub(), Hub.isGone);
    asm.label("hangUp");
    asm.enter(0);
    asm.call("hold");
    this.raise(this.hub(), Hub.isClosed);
    this.callOn(Hub.condition, setting.wakeAll);
    asm.call("letGo");
    this.closeBell();
    asm.leave();
  }

  /** Once the hub is closed, and only the first time. */
  closeBell(): void {
    const { asm, value } = this;
    const [argument] = asm.registers.args;
    const hub = this.hub();
    asm.load(8, value, hub, Hub.bellCloser);
    asm.jumpIf("zero", value, "closeBell.done");
    asm.set(argument, 0);
    asm.store(8, hub, Hub.bellCloser, argument);
    asm.load(8, argument, hub, Hub.bellArgument);
    asm.call(value);
    asm.label("closeBell.done");
  }

  /** The result starts as zero, which is what C gets if JavaScript throws or never runs. */
  zeroResult(): void {
    const { asm, setting, frame, slot, value } = this;
    const { args, hiddenResult, vectorResults } = asm.registers;
    asm.set(value, 0);
    for (let at = 0; at < 16; at += 8) asm.store(8, frame, Frame.gprResult + at, value);
    for (let at = 0; at < vectorResults * 16; at += 8) asm.store(8, frame, Frame.fprResult + at, value);
    asm.load(4, args[2], slot, Slot.resultSize);
    asm.jumpIf("zero", args[2], "callback.zeroed");
    asm.load(8, args[0], frame, Frame.gpr + hiddenResult * 8);
    asm.store(8, frame, Frame.gprResult, args[0]);
    asm.set(args[1], 0);
    callAddress(asm, setting.memset);
    asm.label("callback.zeroed");
  }

  fromAnotherThread(): void {
    const { asm, setting, frame, slot, value } = this;
    const { args } = asm.registers;
    this.withLock(() => {
      // Closing a callback takes the lock too, so it either sees this frame or is seen here.
      this.jumpIfFlag("zero", slot, Slot.isOpen, "callback.unlock");
      this.jumpIfFlag("nonzero", this.hub(), Hub.isClosed, "callback.unlock");
      this.jumpIfFlag("nonzero", slot, Slot.anyThread, "callback.post");
      this.raise(slot, Slot.strayed);
      this.jumpIfFlag("nonzero", this.hub(), Hub.strayed, "callback.unlock");
      this.raise(this.hub(), Hub.strayed);
      asm.call("ring");
      asm.jump("callback.unlock");

      asm.label("callback.post");
      asm.set(value, 0);
      asm.store(4, frame, Frame.answered, value);
      this.post("callback.wait");
      this.jumpIfFlag("nonzero", frame, Frame.answered, "callback.unlock");
      this.jumpIfFlag("nonzero", this.hub(), Hub.isClosed, "callback.unlock");
      asm.set(args[0], setting.hub + Hub.condition);
      asm.set(args[1], setting.hub + Hub.lock);
      // Win32's twin also takes a timeout, here none, and flags.
      asm.set(args[2], 0xffffffff);
      asm.set(args[3], 0);
      callAddress(asm, setting.wait);
      asm.jump("callback.wait");
      asm.label("callback.unlock");
    });
  }

  /** Where every callback's thunk jumps, with its slot in the second temporary. */
  callback(): void {
    const { asm, setting, frame, slot, value, base } = this;
    const { args, results, stack, homeSpace, vectorArgs, vectorResults } = asm.registers;
    asm.label("callback");
    asm.enter(Frame.size);
    asm.move(frame, stack, homeSpace);
    asm.move(slot, base);
    asm.load(4, value, slot, Slot.index);
    asm.store(8, frame, Frame.callee, value);
    for (const [index, register] of args.entries()) asm.store(8, frame, Frame.gpr + index * 8, register);
    for (let index = 0; index < vectorArgs; index++) asm.storeVector(frame, Frame.fpr + index * 16, index);
    asm.incomingArguments(value);
    asm.store(8, frame, Frame.stack, value);
    this.zeroResult();

    this.noteThread();
    asm.load(8, args[0], this.hub(), Hub.thread);
    asm.combine("sub", value, args[0]);
    asm.jumpIf("nonzero", value, "callback.foreign");
    this.jumpIfFlag("nonzero", base, Hub.isGone, "callback.return");
    asm.store(8, base, Hub.current, frame);
    callAddress(asm, setting.enterJavaScript);

    asm.label("callback.return");
    for (const [index, register] of results.entries()) asm.load(8, register, frame, Frame.gprResult + index * 8);
    for (let index = 0; index < vectorResults; index++) asm.loadVector(index, frame, Frame.fprResult + index * 16);
    asm.leave();

    asm.label("callback.foreign");
    this.fromAnotherThread();
    asm.jump("callback.return");
  }
}

export function hubRoutines(asm: Assembler, setting: HubSetting): void {
  const writer = new HubWriter(asm, setting);
  writer.callback();
  writer.runAsync();
  writer.hangUp();
  writer.holding();
  writer.ring();
}

/** The function pointer that C gets for one callback. */
export function thunk(asm: Assembler, label: string, slot: number, callback: number): void {
  const [via, base] = asm.registers.temporaries;
  asm.label(label);
  asm.set(base, slot);
  asm.set(via, callback);
  asm.jump(via);
}
