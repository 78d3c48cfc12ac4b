import { bindSystem, systemAddress, systemFunction } from "./symbols.ts";
import type { Threads } from "./system.ts";
import { windows } from "./windows.ts";

const { STACK_SIZE_PARAM_IS_A_RESERVATION, STD_ERROR_HANDLE } = windows.constants;

const createThread = systemFunction("CreateThread");

export const windowsThreads: Threads = {
  functions: () => ({
    currentThread: systemAddress("GetCurrentThreadId"),
    lock: systemAddress("AcquireSRWLockExclusive"),
    unlock: systemAddress("ReleaseSRWLockExclusive"),
    wait: systemAddress("SleepConditionVariableSRW"),
    wakeAll: systemAddress("WakeAllConditionVariable"),
    join: systemAddress("WaitForSingleObject"),
    closeHandle: systemAddress("CloseHandle"),
    // The C runtime's `_write` may abort a program that has no standard error. `_lwrite` takes a handle's low 32 bits.
    write: systemAddress("_lwrite"),
    standardError: Number(BigInt.asUintN(32, BigInt(bindSystem("GetStdHandle")(STD_ERROR_HANDLE) ?? 0))),
  }),
  current: systemFunction("GetCurrentThreadId"),
  // Zeroed memory is a lock already, and a condition too.
  initLock() {},
  initCondition() {},
  destroyCondition() {},
  start: (routine, argument, stackSize) =>
    createThread(0, stackSize, routine, argument, STACK_SIZE_PARAM_IS_A_RESERVATION, 0),
  detach: systemFunction("CloseHandle"),
};
