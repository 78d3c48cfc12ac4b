// JavaScript's side of the mailbox: the place where other threads leave frames for this one.
import { backend, type Doorbell, type NativeFunction } from "../backend.ts";
import type { Assembler } from "../machine/assembler.ts";
import { frameRoutines } from "../machine/call-routines.ts";
import { lastErrorFunctions, threadCells, threadCellsAddress } from "../machine/call-stubs.ts";
import { callbackRoutine, DEADLOCK_WARNING } from "../machine/callback-routine.ts";
import { Frame, MailboxState, ThreadCells } from "../machine/frame.ts";
import { MailboxWriter, mailboxRoutines } from "../machine/mailbox-routines.ts";
import { nodeApi } from "../machine/node-api.ts";
import { nodeApiDoorbell, nodeApiEntry } from "../machine/node-api-entries.ts";
import { program } from "../machine/program.ts";
import { runnerRoutines } from "../machine/runner-routines.ts";
import { memoryAt } from "../memory/address-space.ts";
import { loadPointer, offsetIn, storePointer } from "../memory/memory.ts";
import { once } from "../once.ts";
import { allocate } from "../system/heap.ts";
import { systemAddress } from "../system/symbols.ts";
import { atThreadEnd, beforeBuffersAreFreed } from "../system/thread-end.ts";
import { threads } from "../system/threads.ts";
import { afterExitListeners, beforeExitListeners } from "./exit.ts";

/** What callbacks do with their frames. None of these may throw. */
export interface CallbackHandlers {
  /** C has called a callback on this thread. */
  enter(frame: number): void;
  /** Another thread has called a callback, and waits until its frame is answered. */
  serve(frame: number): void;
  /** Another thread has called a callback that is not thread-safe. */
  wrongThreadCall(): void;
}

export class Mailbox {
  /** On C's heap and never freed: other threads may use it after this one has ended. */
  readonly address: number = allocate(MailboxState.size + DEADLOCK_WARNING.length).address;
  readonly #bytes = memoryAt(this.address);
  readonly #at = offsetIn(this.#bytes, this.address);
  /** The address of one of its routines. */
  readonly routine: (label: string) => number;
  readonly #take: NativeFunction;
  readonly #answer: NativeFunction;
  /** Frames that were posted and are not yet dealt with, oldest first. */
  #inbox: number[] = [];
  readonly #expected = new Map<number, () => void>();
  /** The frames of callbacks that have begun to run and are not answered. */
  readonly #unanswered = new Set<number>();
  #callbacks: CallbackHandlers | undefined;
  #doorbell: Doorbell | undefined;
  #waitingFor = 0;
  /** The waiting threads have been let go, so their frames are gone. */
  isClosed = false;

  constructor() {
    const { address } = this;
    threads.initLock(address + MailboxState.lock);
    threads.initLock(address + MailboxState.bellLock);
    threads.initCondition(address + MailboxState.condition);
    storePointer(this.#bytes, this.#at + MailboxState.thread, threads.current());
    this.routine = program((asm) => {
      const writer = new MailboxWriter(asm, threads.functions(), address);
      mailboxRoutines(writer);
      runnerRoutines(writer);
      // Its own copies, since an async call may outlast this thread and the routines of its synchronous calls.
      frameRoutines(asm, lastErrorFunctions());
    }, "process");
    this.#take = backend.bind(this.routine("take"), [], "pointer");
    this.#answer = backend.bind(this.routine("answer"), ["pointer"]);
    this.#closeAtEnd();
  }

  /** Registers the handlers of callbacks. Gives the address of the routine to which their trampolines must jump. */
  serveCallbacks(handlers: CallbackHandlers): number {
    this.#callbacks = handlers;
    for (let index = 0; index < DEADLOCK_WARNING.length; index++)
      this.#bytes.setUint8(this.#at + MailboxState.size + index, DEADLOCK_WARNING.charCodeAt(index));
    const enter = (): void => handlers.enter(loadPointer(threadCells, ThreadCells.current));
    const api = nodeApi();
    const setting = {
      cells: threadCellsAddress(),
      invoke: this.routine("invoke"),
      unlockAndRing: this.routine("unlockAndRing"),
      enterJavaScript: api ? nodeApiEntry(api, enter) : backend.entryTo(enter),
      memset: systemAddress("memset"),
    };
    const writerFor = (asm: Assembler): MailboxWriter => new MailboxWriter(asm, threads.functions(), this.address);
    return program((asm) => callbackRoutine(writerFor(asm), setting), "process")("callback");
  }

  /** Makes sure that other threads can reach this one. */
  listen(): void {
    if (this.#doorbell) return;
    const ring = (): void => this.#onRing();
    const api = nodeApi();
    const doorbell = api ? nodeApiDoorbell(api, ring, this.routine("end")) : backend.doorbell?.(ring);
    if (!doorbell) throw new Error("the backend has neither Node-API nor a doorbell");
    this.#doorbell = doorbell;
    for (const [index, argument] of doorbell.arguments.entries())
      storePointer(this.#bytes, this.#at + MailboxState.bellArguments + index * 8, argument);
    backend.bind(this.routine("setBell"), ["pointer"])(doorbell.address);
  }

  /** Runs `onPosted` once when an async call's frame or a runner's state at `address` is posted. Undefined cancels that. */
  expect(address: number, onPosted: (() => void) | undefined): void {
    if (onPosted) this.#expected.set(address, onPosted);
    else this.#expected.delete(address);
  }

  /** Counts the async calls and thread-safe callbacks that keep the event loop alive. */
  waitFor(change: 1 | -1): void {
    this.#waitingFor += change;
    if (this.#waitingFor === (change > 0 ? 1 : 0)) this.#doorbell?.keepAlive(change > 0);
  }

  /** Takes the callbacks' frames that `isMeant` picks out of the inbox. */
  withdraw(isMeant: (frame: number) => boolean): number[] {
    this.#collect();
    const taken = new Set(this.#inbox.filter((frame) => !this.#expected.has(frame) && isMeant(frame)));
    this.#inbox = this.#inbox.filter((frame) => !taken.has(frame));
    return [...taken];
  }

  /** Lets the thread that waits on a callback's frame go on. */
  answer(frame: number): void {
    this.#unanswered.delete(frame);
    if (!this.isClosed) this.#answer(frame);
  }

  /** How many threads wait for a callback that is running, or for its promise. */
  get waitingThreads(): number {
    return this.#unanswered.size;
  }

  /** From now on, this thread does not end while an async call needs its buffers. */
  readonly keepBuffersForCalls: () => true = once(() => {
    beforeBuffersAreFreed(this.routine("awaitCalls"), this.address);
    return true;
  });

  #closeAtEnd(): void {
    const end = this.routine("end");
    atThreadEnd(end, this.address);
    // Waiting threads are released first, since the program's own listeners may join them and the event loop has stopped.
    beforeExitListeners(() => {
      this.isClosed = true;
      backend.bind(this.routine("hangUp"), [])();
    });
    afterExitListeners(() => backend.bind(end, [])());
  }

  /** Moves what has been posted to the inbox. */
  #collect(): void {
    if (this.isClosed) this.#inbox = [];
    else {
      const newest: number[] = [];
      for (let frame = Number(this.#take() ?? 0); frame !== 0; frame = pointerAt(frame + Frame.next))
        newest.push(frame);
      while (newest.length > 0) this.#inbox.push(newest.pop() as number);
    }
  }

  #onRing(): void {
    // Cleared before collecting, so that a frame which is posted afterwards rings again.
    this.#bytes.setInt32(this.#at + MailboxState.isRung, 0, true);
    this.#collect();
    if (this.#bytes.getInt32(this.#at + MailboxState.wrongThreadCall, true)) {
      this.#bytes.setInt32(this.#at + MailboxState.wrongThreadCall, 0, true);
      this.#callbacks?.wrongThreadCall();
    }
    // Only the frames that are here now, so that a thread which calls without pause cannot starve the event loop.
    for (let left = this.#inbox.length; left > 0 && !this.isClosed; left--) {
      const frame = this.#inbox.shift();
      if (frame === undefined) return;
      const onPosted = this.#expected.get(frame);
      this.#expected.delete(frame);
      if (onPosted) onPosted();
      else {
        this.#unanswered.add(frame);
        this.#callbacks?.serve(frame);
      }
    }
  }
}

/** The pointer that is stored at an address. */
export function pointerAt(address: number): number {
  const bytes = memoryAt(address);
  return loadPointer(bytes, offsetIn(bytes, address));
}

/** This thread's mailbox. */
export const mailbox: () => Mailbox = once(() => new Mailbox());
