// Async calls. Each runs on a thread of its own rather than in the runtime's small pool, where a few calls that block
// would hold up file access, each other and the process's exit.
import { Fault } from "@offsetof/layout-core/fault";
import { Frame } from "../machine/frame.ts";
import type { Scope } from "../memory/scope.ts";
import { offsetIn, windowAt } from "../memory/windows.ts";
import { startThread, threadIdSize } from "../system/threads.ts";
import { fieldOf, hub } from "./hub.ts";
import { listenToThreads } from "./inbox.ts";

/** Calls beyond this many wait their turn. */
const MOST_THREADS = 256;

interface AsyncCall {
  readonly frame: number;
  readonly scope: Scope;
  resolve(): void;
  reject(error: unknown): void;
}

const running = new Map<number, AsyncCall>();
const waiting = new Set<AsyncCall>();

function startWaiting(): void {
  for (const call of waiting) {
    if (running.size >= MOST_THREADS) return;
    const hasStarted = startThread(hub().routine("runAsync"), call.frame);
    // With the system out of threads, the next call to finish makes room.
    if (!hasStarted && running.size > 0) return;
    waiting.delete(call);
    if (hasStarted) running.set(call.frame, call);
    else {
      call.scope.isDelivered = false;
      hub().waitFor(-1);
      call.reject(new Fault("the system could not start a thread for the call", Error));
    }
  }
}

/** Makes the call whose frame is at an address, off this thread. */
export function runOnThread(frame: number, scope: Scope): Promise<void> {
  listenToThreads();
  return new Promise((resolve, reject) => {
    hub().waitFor(1);
    waiting.add({ frame, scope, resolve, reject });
    startWaiting();
  });
}

/** False if the frame is not an async call's. */
export function finishAsyncCall(frame: number): boolean {
  const call = running.get(frame);
  if (!call) return false;
  running.delete(frame);
  hub().waitFor(-1);
  call.resolve();
  startWaiting();
  return true;
}

function threadOf(frame: number): number {
  const bytes = windowAt(frame);
  return threadIdSize === 4
    ? bytes.getUint32(offsetIn(bytes, frame) + Frame.thread, true)
    : fieldOf(frame, Frame.thread);
}

/** The scope of the async call on whose thread a callback's frame was made. */
export function scopeOnThreadOf(frame: number): Scope | undefined {
  // A thread's identity is used again once it has ended, so the latest call that has it is the one.
  return [...running.values()].findLast((call) => threadOf(call.frame) === threadOf(frame))?.scope;
}
