/** The loader's name for a library. It need not be an address, nor fit in a number: dyld signs it on arm64e. */
export type ModuleHandle = bigint;

/** The names and constants that differ between operating systems. Each system has a file that gives them. */
export interface System {
  /** The function that finds a symbol in a library, and the libraries that may hold it. */
  readonly symbolFinder: { readonly name: string; homes(arch: string): readonly string[] };
  /** The function that gives the address of this thread's `errno`. */
  readonly errnoFunction: string;
  /** The library that gives all of standard C, mathematics included. */
  readonly cLibrary: string;
  /** The environment variable that lists more folders for the loader to search. */
  readonly searchVariable: string;
  /** What to do if the system refuses executable memory. */
  readonly executableMemoryCure?: string;
  /** The names that a library's file usually has, best first. */
  fileNames(name: string, version: string | undefined): string[];
}

/** A system whose loader is `dlopen`. */
export interface PosixSystem extends System {
  /** `RTLD_DEFAULT`, the process's global scope. There a preloaded allocator hides the C library's, as it does for C. */
  readonly globalScope: ModuleHandle;
  readonly openFlags: Readonly<Record<"lazy" | "now" | "local" | "global" | "noLoad", number>>;
  /** `MAP_PRIVATE | MAP_ANONYMOUS` */
  readonly anonymousMapping: number;
  /** The function that tells the processor of new code, unless `mprotect` does that. */
  readonly cacheFlusher?: string;
  /** `PTHREAD_CANCEL_DISABLE` */
  readonly cancelDisabled: number;
}

/** The addresses of the functions that our machine code calls, and the constants for them. */
export interface ThreadFunctions {
  readonly currentThread: number;
  readonly lock: number;
  readonly unlock: number;
  readonly wait: number;
  readonly wakeAll: number;
  readonly join: number;
  /** `write(standardError, bytes, count)` */
  readonly write: number;
  readonly standardError: number;
  /** On Windows. */
  readonly closeHandle?: number;
  readonly posix?: {
    readonly clock: number;
    readonly waitUntil: number;
    readonly setCancelState: number;
    readonly cancelDisabled: number;
  };
}

/** Threads, locks and conditions. */
export interface Threads {
  functions(): ThreadFunctions;
  current(): number;
  /** Readies zeroed memory as a lock. */
  initLock(address: number): void;
  initCondition(address: number): void;
  destroyCondition(address: number): void;
  /** Runs the C function `routine(argument)` on a new thread. Gives its `pthread_t` or handle, or 0 if there are no more. */
  start(routine: number, argument: number, stackSize: number): number;
  /** Lets a thread end without being joined. */
  detach(thread: number): void;
}
