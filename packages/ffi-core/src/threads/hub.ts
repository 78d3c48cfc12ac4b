// JavaScript's side of the hub: the place where other threads leave frames for this one.
import { backend, type Doorbell, type NativeFunction } from "../backend.ts";
import { enterCallback } from "../callbacks/dispatch.ts";
import { gateway } from "../calls/gateway.ts";
import { Frame, Hub } from "../machine/frame.ts";
import { hubRoutines } from "../machine/hub-routines.ts";
import { program } from "../machine/program.ts";
import { loadPointer, offsetIn, storePointer, windowAt } from "../memory/windows.ts";
import { once } from "../once.ts";
import { allocate } from "../system/heap.ts";
import { systemAddress } from "../system/symbols.ts";
import { currentThread, initLocking, threadAddresses, threadIdSize, wakeAll } from "../system/threads.ts";
import { afterExitListeners, beforeExitListeners } from "./exit.ts";

export class ThreadHub {
  /** Never freed: other threads may use it after this one has ended. */
  readonly #address = allocate(Hub.size).address;
  readonly #bytes = new DataView(backend.memoryAt(this.#address, Hub.size));
  readonly routine: (label: string) => number;
  readonly #hold: NativeFunction;
  readonly #letGo: NativeFunction;
  /** Frames that were posted and are not yet dealt with, oldest first. */
  #inbox: number[] = [];
  #doorbell: Doorbell | undefined;
  #waitingFor = 0;
  #isClosed = false;

  constructor() {
    const bytes = this.#bytes;
    initLocking(this.#address + Hub.lock, this.#address + Hub.condition);
    storePointer(bytes, Hub.thread, currentThread());
    const setting = {
      ...threadAddresses(),
      hub: this.#address,
      capture: gateway().capture,
      enterJavaScript: backend.entryTo(() => enterCallback(loadPointer(bytes, Hub.current))),
      threadIdSize,
      memset: systemAddress("memset", "ucrtbase.dll"),
    };
    this.routine = program((asm) => hubRoutines(asm, setting));
    this.#hold = backend.bind(this.routine("hold"), []);
    this.#letGo = backend.bind(this.routine("letGo"), []);
    backend.atThreadEnd?.(this.routine("end"));
    // Before the program's own listeners, which may wait for a thread that the event loop will never answer.
    beforeExitListeners(() => {
      this.#isClosed = true;
      backend.bind(this.routine("hangUp"), [])();
    });
    afterExitListeners(() => backend.bind(this.routine("end"), [])());
  }

  /** Has `onRing` run whenever another thread wants this one. */
  listen(onRing: () => void): void {
    if (this.#doorbell) return;
    const doorbell = backend.doorbell(onRing);
    this.#doorbell = doorbell;
    this.locked(() => {
      storePointer(this.#bytes, Hub.bellArgument, doorbell.argument);
      storePointer(this.#bytes, Hub.bellCloser, doorbell.closer ?? 0);
      storePointer(this.#bytes, Hub.bell, doorbell.address);
    });
  }

  /** Counts the reasons for the event loop to wait for other threads. */
  waitFor(change: 1 | -1): void {
    this.#waitingFor += change;
    if (this.#waitingFor === (change > 0 ? 1 : 0)) this.#doorbell?.keepAlive(change > 0);
  }

  locked<Result>(work: () => Result): Result {
    this.#hold();
    try {
      return work();
    } finally {
      this.#letGo();
    }
  }

  /** Moves what has been posted to the inbox, and tells how many frames are there. */
  collect(): number {
    // Once the hub is closed, the waiting threads are gone, and their frames with them.
    if (this.#isClosed) this.#inbox = [];
    else {
      const newest: number[] = [];
      this.locked(() => {
        for (let frame = loadPointer(this.#bytes, Hub.posted); frame !== 0; frame = fieldOf(frame, Frame.next))
          newest.push(frame);
        storePointer(this.#bytes, Hub.posted, 0);
      });
      this.#inbox = this.#inbox.concat(newest.reverse());
    }
    return this.#inbox.length;
  }

  next(): number | undefined {
    return this.#inbox.shift();
  }

  /** Takes the frames that `isMeant` picks out of the inbox. */
  withdraw(isMeant: (frame: number) => boolean): number[] {
    this.collect();
    const taken = this.#inbox.filter(isMeant);
    this.#inbox = this.#inbox.filter((frame) => !taken.includes(frame));
    return taken;
  }

  /** Lets the thread that waits on a callback's frame go on. */
  answer(frame: number): void {
    const bytes = windowAt(frame);
    this.locked(() => {
      bytes.setInt32(offsetIn(bytes, frame) + Frame.answered, 1, true);
      wakeAll(this.#address + Hub.condition);
    });
  }

  /** Whether some callback was called from a thread that may not, since this was last asked. */
  takeStrayed(): boolean {
    const hasStrayed = this.#bytes.getInt32(Hub.strayed, true) !== 0;
    if (hasStrayed) this.locked(() => this.#bytes.setInt32(Hub.strayed, 0, true));
    return hasStrayed;
  }
}

/** A pointer in the frame at an address. */
export function fieldOf(frame: number, offset: number): number {
  const bytes = windowAt(frame);
  return loadPointer(bytes, offsetIn(bytes, frame) + offset);
}

export const hub: () => ThreadHub = once(() => new ThreadHub());
