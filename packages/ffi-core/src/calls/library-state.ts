import { Fault } from "@offsetof/layout-core/fault";
import type { Scope } from "../memory/scope.ts";
import { Store } from "../memory/store.ts";
import { UseCount } from "../memory/use-count.ts";
import { ThreadPool } from "../threads/pool.ts";

/** How many thread-safe callbacks have been made and closed so far. */
export const threadsafeCallbacks = { made: 0, closed: 0 };

/** A thread of C's own has called a callback. That counts as a thread-safe callback for the libraries that are open. */
export function noteCallFromThread(): void {
  threadsafeCallbacks.made++;
  threadsafeCallbacks.closed++;
}

/** The state that a library's functions share, so that they work without the `Library` object. */
export class LibraryState {
  readonly path: string;
  /** The loader's handle. */
  readonly handle: bigint;
  isOpen = true;
  readonly #threadsafeClosedBefore = threadsafeCallbacks.closed;
  readonly asyncCalls = new UseCount();
  /** The `c.kept` arguments that have no other keeper. */
  readonly store = new Store();
  /** They run its async calls. */
  readonly threads: ThreadPool;

  constructor(path: string, handle: bigint, isSerial = false) {
    this.threads = new ThreadPool(isSerial);
    this.path = path;
    this.handle = handle;
  }

  /**
   * A thread-safe callback existed while this library was open, so a thread may be running its code. Whether it was
   * given that callback cannot be known: an address also travels as a bigint, in a Block or through another library.
   */
  get mayHaveThreads(): boolean {
    return threadsafeCallbacks.made > this.#threadsafeClosedBefore;
  }

  expectOpen(): void {
    if (!this.isOpen) throw new Fault(`call after close(): the library ${this.path} is closed`, Error);
  }
}

/** The library whose function a scope is a call of. */
export const libraryOf = ({ callee }: Scope): LibraryState | undefined => callee?.library as LibraryState | undefined;
