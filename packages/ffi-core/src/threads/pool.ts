// The threads that are kept between async calls.
import type { Scope } from "../memory/scope.ts";
import type { AsyncContext } from "./contexts.ts";
import type { Runner } from "./runner.ts";

export interface AsyncCall {
  readonly frame: number;
  readonly scope: Scope;
  readonly pool: ThreadPool;
  readonly queue: Queue;
  /** It can reach buffers that would be freed if the worker which made it ended first. */
  readonly needsBuffers: boolean;
  /** The caller's. */
  readonly context: AsyncContext;
  resolve(): void;
  reject(error: unknown): void;
}

export interface Queue {
  /** How many of its calls have started and not ended. */
  running: number;
  /** Those that have not started, oldest first. */
  readonly calls: Set<AsyncCall>;
}

export const emptyQueue = (): Queue => ({ running: 0, calls: new Set() });

/** Every runner that has not ended, with its pool and the call that it is making. */
export const runners = new Map<Runner, { readonly pool: ThreadPool; call: AsyncCall | undefined }>();

/** The threads of one library. They serve no other, so that all of them can end before it is unloaded. */
export class ThreadPool {
  readonly isSerial: boolean;
  /** A serial pool has its own queue. The others share theirs. */
  readonly serialQueue: Queue | undefined;
  /** The last to finish is used first, so that spare threads stay idle and end. */
  idle: Runner[] = [];

  /** A serial pool has one thread, which stays until the pool is closed. */
  constructor(isSerial = false) {
    this.isSerial = isSerial;
    this.serialQueue = isSerial ? emptyQueue() : undefined;
  }

  /** Ends its threads, once it has no calls. */
  close(): void {
    for (const runner of this.idle.splice(0)) runner.dismiss();
  }

  /**
   * Blocks until its threads have ended, since a thread runs the library's thread-local destructors as it ends. Other
   * idle threads end too: they may have reached the library through a function pointer.
   */
  closeAndWait(): void {
    const ending = [...runners]
      .filter(([, { pool, call }]) => !call && (pool === this || !pool.isSerial))
      .map(([runner]) => runner);
    for (const runner of ending) runner.dismiss();
    for (const runner of ending) runner.awaitEnd();
  }
}
