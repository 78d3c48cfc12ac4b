// The threads that are kept between async calls.
import type { Scope } from "../memory/scope.ts";
import type { Runner } from "./runner.ts";

export interface AsyncCall {
  readonly frame: number;
  readonly scope: Scope;
  readonly pool: ThreadPool;
  resolve(): void;
  reject(error: unknown): void;
}

/** Calls beyond `limit` wait their turn. */
export interface Queue {
  readonly limit: number;
  running: number;
  readonly waiting: Set<AsyncCall>;
}

const queueFor = (limit: number): Queue => ({ limit, running: 0, waiting: new Set() });
const sharedQueue = queueFor(256);

/** Every runner that has not ended, with its pool and the call that it is making. */
export const runners = new Map<Runner, { readonly pool: ThreadPool; call: AsyncCall | undefined }>();

/** The threads of one library. They serve no other, so that all of them can end before it is unloaded. */
export class ThreadPool {
  readonly isSerial: boolean;
  readonly queue: Queue;
  /** The last is used first, so that spare ones stay idle and end. */
  idle: Runner[] = [];

  /** A serial pool has one thread, which stays until the pool is closed. */
  constructor(isSerial = false) {
    this.isSerial = isSerial;
    this.queue = isSerial ? queueFor(1) : sharedQueue;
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
