import type { SystemName } from "./prototypes.ts";

/** What `dlopen` or `LoadLibrary` returns. It need not be an address, nor fit in a number: dyld signs it on arm64e. */
export type ModuleHandle = bigint;

/** Bytes that hold any system's lock, condition variable or thread attributes. */
export const OBJECT_ROOM = 128;

/** The names and constants that differ between operating systems. Each system has a file that gives them. */
export interface System {
  /** The function that finds a symbol in a library, and the libraries that may hold it. */
  readonly symbolFinder: { readonly name: SystemName; homes(arch: string): readonly string[] };
  /** The function that gives the address of this thread's `errno`. */
  readonly errnoFunction: SystemName;
  /** The library that gives all of standard C, mathematics included. */
  readonly cLibrary: string;
  /** The environment variable that lists more folders for the loader to search. */
  readonly searchVariable: string;
  /** What to do if the system refuses executable memory. */
  readonly executableMemoryCure: string;
  /** Under C's names. test/system-headers.test.ts checks them against the system's headers. */
  readonly constants: Readonly<Record<string, number>>;
  /** The names that a library's file usually has, best first. */
  fileNames(name: string, version: string | undefined): string[];
}

type PosixConstant =
  | `MAP_${"ANON" | "PRIVATE"}`
  | `PROT_${"EXEC" | "READ" | "WRITE"}`
  | `RTLD_${"DEFAULT" | "GLOBAL" | "LAZY" | "LOCAL" | "NOLOAD" | "NOW"}`
  | "CLOCK_REALTIME"
  | "PTHREAD_CANCEL_DISABLE"
  | "STDERR_FILENO";

/** A system whose loader is `dlopen`. */
export interface PosixSystem extends System {
  readonly constants: System["constants"] & Readonly<Record<PosixConstant, number>>;
  /** The function that tells the processor of new code, unless `mprotect` does that. */
  readonly cacheFlusher?: SystemName;
}

/** The addresses of the functions that our machine code calls. */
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
  };
}

/** Threads, locks and conditions. */
export interface Threads {
  functions(): ThreadFunctions;
  current(): number;
  /** Makes a lock of zeroed memory. */
  initLock(address: number): void;
  initCondition(address: number): void;
  destroyCondition(address: number): void;
  /** Runs the C function `routine(argument)` on a new thread. Gives its `pthread_t` or handle, or 0 if that fails. */
  start(routine: number, argument: number, stackSize: number): number;
  /** Lets a thread end without being joined. */
  detach(thread: number): void;
}
