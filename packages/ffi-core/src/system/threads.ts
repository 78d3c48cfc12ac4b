// Threads, locks and conditions: pthreads, or their Win32 twins.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { isWindows, systemAddress, systemFunction } from "./symbols.ts";

const names = isWindows
  ? {
      currentThread: "GetCurrentThreadId",
      lock: "AcquireSRWLockExclusive",
      unlock: "ReleaseSRWLockExclusive",
      wait: "SleepConditionVariableSRW",
      wakeAll: "WakeAllConditionVariable",
    }
  : {
      currentThread: "pthread_self",
      lock: "pthread_mutex_lock",
      unlock: "pthread_mutex_unlock",
      wait: "pthread_cond_wait",
      wakeAll: "pthread_cond_broadcast",
    };

export const threadIdSize: 4 | 8 = isWindows ? 4 : 8;

/** For the machine code. */
export function threadAddresses(): Record<keyof typeof names, number> {
  const entries = Object.entries(names).map(([role, name]) => [role, systemAddress(name)]);
  return Object.fromEntries(entries);
}

export const currentThread = systemFunction(names.currentThread, [], isWindows ? "u32" : "pointer");
export const wakeAll = systemFunction(names.wakeAll, ["pointer"]);

const posix = (name: string, count: number): ReturnType<typeof systemFunction> =>
  systemFunction(`pthread_${name}`, Array(count).fill("pointer"), "i32");
const [initMutex, initCondition] = [posix("mutex_init", 2), posix("cond_init", 2)];
const [initAttributes, setStackSize] = [posix("attr_init", 1), posix("attr_setstacksize", 2)];
const [create, detach] = [posix("create", 4), posix("detach", 1)];
const createThread = systemFunction(
  "CreateThread",
  ["pointer", "pointer", "pointer", "pointer", "u32", "pointer"],
  "pointer",
);
const closeHandle = systemFunction("CloseHandle", ["pointer"], "i32");

/** Readies zeroed memory as a lock and a condition. On Windows zeros are that already. */
export function initLocking(mutex: number, condition: number): void {
  if (isWindows) return;
  if (initMutex(mutex, 0) || initCondition(condition, 0)) throw new Error("the system could not make a lock");
}

/** What a main thread has on Linux. Other threads get as little as 128 KiB by default. */
const STACK_SIZE = 2 ** 23;

/** A `pthread_t`, and after it a `pthread_attr_t`. */
const posixThread = once(() => {
  const memory = new BigUint64Array(new ArrayBuffer(256));
  const address = backend.addressOf(memory);
  if (initAttributes(address + 16) || setStackSize(address + 16, STACK_SIZE))
    throw new Error("the system could not describe a thread");
  return { memory, address };
});

/** Runs the C function `start(argument)` on a new thread that nobody joins. False if the system has no more. */
export function startThread(start: number, argument: number): boolean {
  if (isWindows) {
    const handle = createThread(0, STACK_SIZE, start, argument, /* the size is a reservation */ 0x10000, 0);
    if (handle) closeHandle(handle);
    return handle !== 0;
  }
  const { memory, address } = posixThread();
  if (create(address, address + 16, start, argument) !== 0) return false;
  detach(Number(memory[0]));
  return true;
}
