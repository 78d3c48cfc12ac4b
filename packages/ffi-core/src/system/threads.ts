// Threads, locks and conditions: pthreads, or their Win32 twins.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { isDarwin, isWindows, type SystemFunction, systemAddress, systemFunction } from "./symbols.ts";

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

const windowsFunctions = (): ThreadFunctions => ({
  currentThread: systemAddress("GetCurrentThreadId"),
  lock: systemAddress("AcquireSRWLockExclusive"),
  unlock: systemAddress("ReleaseSRWLockExclusive"),
  wait: systemAddress("SleepConditionVariableSRW"),
  wakeAll: systemAddress("WakeAllConditionVariable"),
  join: systemAddress("WaitForSingleObject"),
  closeHandle: systemAddress("CloseHandle"),
  // The C runtime's `_write` may end a program that has no standard error.
  write: systemAddress("_lwrite"),
  standardError: systemFunction("GetStdHandle", ["i32"], "u32")(/* STD_ERROR_HANDLE */ -12),
});

const posixFunctions = (): ThreadFunctions => ({
  currentThread: systemAddress("pthread_self"),
  lock: systemAddress("pthread_mutex_lock"),
  unlock: systemAddress("pthread_mutex_unlock"),
  wait: systemAddress("pthread_cond_wait"),
  wakeAll: systemAddress("pthread_cond_broadcast"),
  join: systemAddress("pthread_join"),
  write: systemAddress("write"),
  standardError: 2,
  posix: {
    clock: systemAddress("clock_gettime"),
    waitUntil: systemAddress("pthread_cond_timedwait"),
    setCancelState: systemAddress("pthread_setcancelstate"),
    cancelDisabled: isDarwin ? 0 : 1,
  },
});

export const threadFunctions: () => ThreadFunctions = isWindows ? windowsFunctions : posixFunctions;

export const currentThread: SystemFunction = isWindows
  ? systemFunction("GetCurrentThreadId", [], "u32")
  : systemFunction("pthread_self", [], "pointer");

const posix = (name: string, count: number): SystemFunction =>
  systemFunction(`pthread_${name}`, Array(count).fill("pointer"), "i32");
const [initMutex, initCond] = [posix("mutex_init", 2), posix("cond_init", 2)];
const [destroyCond, destroyAttributes] = [posix("cond_destroy", 1), posix("attr_destroy", 1)];
const [initAttributes, setStackSize] = [posix("attr_init", 1), posix("attr_setstacksize", 2)];
const [create, detach] = [posix("create", 4), posix("detach", 1)];
const createThread = systemFunction(
  "CreateThread",
  ["pointer", "pointer", "pointer", "pointer", "u32", "pointer"],
  "pointer",
);
const closeHandle = systemFunction("CloseHandle", ["pointer"], "i32");

/** Readies zeroed memory as a lock. On Windows zeros are one already, and a condition too. */
export function initLock(address: number): void {
  if (!isWindows && initMutex(address, 0)) throw new Error("the system could not make a lock");
}

export function initCondition(address: number): void {
  if (!isWindows && initCond(address, 0)) throw new Error("the system could not make a condition variable");
}

export function destroyCondition(address: number): void {
  if (!isWindows) destroyCond(address);
}

/** Where the system leaves its answers: two words, and after them a `pthread_attr_t`. */
const answers = once(() => {
  const words = new BigUint64Array(new ArrayBuffer(256));
  const address = backend.addressOf(words);
  return { words, address, attributes: address + 16 };
});

/** Runs the C function `start(argument)` on a new thread. Gives its `pthread_t` or handle, or 0 if there are no more. */
export function startThread(start: number, argument: number, stackSize: number): number {
  if (isWindows) return createThread(0, stackSize, start, argument, /* the size is a reservation */ 0x10000, 0);
  const { words, address, attributes } = answers();
  if (initAttributes(attributes)) return 0;
  const hasFailed = setStackSize(attributes, stackSize) || create(address, attributes, start, argument);
  destroyAttributes(attributes);
  return hasFailed ? 0 : Number(words[0]);
}

/** Lets a thread end without being joined. */
export function detachThread(thread: number): void {
  (isWindows ? closeHandle : detach)(thread);
}
