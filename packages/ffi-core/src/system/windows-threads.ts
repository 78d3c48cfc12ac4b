import { systemAddress, systemFunction } from "./symbols.ts";
import type { Threads } from "./system.ts";

const createThread = systemFunction(
  "CreateThread",
  ["pointer", "pointer", "pointer", "pointer", "u32", "pointer"],
  "pointer",
);
const closeHandle = systemFunction("CloseHandle", ["pointer"], "i32");

export const windowsThreads: Threads = {
  functions: () => ({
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
  }),
  current: systemFunction("GetCurrentThreadId", [], "u32"),
  // Zeroed memory is a lock already, and a condition too.
  initLock() {},
  initCondition() {},
  destroyCondition() {},
  start: (routine, argument, stackSize) =>
    createThread(0, stackSize, routine, argument, /* the size is a reservation */ 0x10000, 0),
  detach: closeHandle,
};
