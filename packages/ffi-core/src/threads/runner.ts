// One thread that runs async calls, from its start to its end.
import { backend } from "../backend.ts";
import { MailboxState, RunnerState } from "../machine/frame.ts";
import { memoryAt } from "../memory/address-space.ts";
import { offsetIn, storePointer } from "../memory/memory.ts";
import { once } from "../once.ts";
import { allocate } from "../system/heap.ts";
import { threads } from "../system/threads.ts";
import { mailbox, pointerAt } from "./mailbox.ts";

/** What a main thread has on Linux. Other threads get as little as 128 KiB by default. */
const STACK_SIZE = 2 ** 23;
/** A watcher needs next to none, but glibc takes a thread's thread-local variables out of its stack. */
const WATCHER_STACK_SIZE = 2 ** 20;

/**
 * How often a runner polls before it sleeps. It takes some 50 µs, in which the event loop can take a result and call
 * again.
 */
const SPINS = 120_000;
/**
 * A runner whose polling found no call skips polling after its next few calls. Their number doubles each time, up to
 * this.
 */
const LONGEST_REST = 256;

const routines = once(() => ({
  give: backend.bind(mailbox().routine("give"), ["pointer", "pointer", "i32"], "i32"),
  awaitEnd: backend.bind(mailbox().routine("awaitEnd"), ["pointer"]),
}));

export class Runner {
  readonly #address: number;
  #rest = 1;
  /** How many more calls it makes before it polls again. */
  #resting = 2;

  private constructor(address: number) {
    this.#address = address;
  }

  /**
   * Starts a runner, or gives undefined if the system has no more threads. Unless it `isKept`, it ends when it has been
   * idle for a while. `onEnd` runs from the event loop once it has ended, and after that it must not be used.
   */
  static start(isKept: boolean, onEnd: () => void): Runner | undefined {
    const { address, free } = allocate(RunnerState.size);
    const bytes = memoryAt(address);
    const at = offsetIn(bytes, address);
    const condition = address + RunnerState.condition;
    const release = (): void => {
      threads.destroyCondition(condition);
      free();
    };
    threads.initCondition(condition);
    bytes.setInt32(at + RunnerState.isKept, Number(isKept), true);
    // A kept runner has no timeout, so it waits on the mailbox's condition, which is signalled when the mailbox closes.
    storePointer(bytes, at + RunnerState.waitsOn, isKept ? mailbox().address + MailboxState.condition : condition);
    const thread = threads.start(mailbox().routine("run"), address, STACK_SIZE);
    if (!thread) return void release();
    storePointer(bytes, at + RunnerState.handle, thread);
    const watcher = threads.start(mailbox().routine("watch"), address, WATCHER_STACK_SIZE);
    mailbox().expect(address, () => {
      release();
      if (watcher) onEnd();
    });
    const runner = new Runner(address);
    if (watcher) {
      threads.detach(watcher);
      return runner;
    }
    runner.dismiss();
    backend.bind(mailbox().routine("watch"), ["pointer"])(address);
    return undefined;
  }

  /** Its thread's id, as in `Frame.thread` of a callback that it calls. */
  get thread(): number {
    return pointerAt(this.#address + RunnerState.thread);
  }

  /** Has an idle runner make the call whose frame is at an address. False if the runner is ending. */
  give(frame: number, needsBuffers = false): boolean {
    this.#chooseSpinning();
    return routines().give(this.#address, frame, Number(needsBuffers)) !== 0;
  }

  /**
   * Polling saves time only if calls follow each other at once and a processor is free, so it stops while it finds
   * nothing.
   */
  #chooseSpinning(): void {
    const bytes = memoryAt(this.#address);
    const at = offsetIn(bytes, this.#address) + RunnerState.spins;
    if (this.#resting > 0) this.#resting--;
    else if (bytes.getInt32(at, true) > 0) this.#rest = Math.max(this.#rest >> 1, 1);
    else this.#resting = this.#rest = Math.min(this.#rest * 2, LONGEST_REST);
    bytes.setInt32(at, this.#resting > 0 ? 0 : SPINS, true);
  }

  /** Tells an idle runner to end. */
  dismiss(): void {
    this.give(0);
  }

  /** Blocks until a dismissed runner has ended, its thread-local destructors included. */
  awaitEnd(): void {
    routines().awaitEnd(this.#address);
  }
}
