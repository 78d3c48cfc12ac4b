// The memory that JavaScript and our machine code share, as offsets in bytes.
import type { CallPlan, Place } from "@offsetof/layout-core/plans/plan";
import { OBJECT_ROOM } from "../system/system.ts";

/** One call, in either direction. */
export const Frame = {
  /** The function to call. In a callback: the index of its trampoline, or 0 if that is closed. */
  callee: 0,
  stackSize: 8,
  /** How many vector registers hold arguments, plus {@link X87_RESULT} for each result on the x87 stack. */
  fprCount: 12,
  /** The mask that aligns the stack arguments, which is minus their alignment. In a callback: their address. */
  stack: 16,
  /** The function that gives `errno`'s address; 0 for `GetLastError`. */
  errorSource: 24,
  error: 32,
  /** In a callback: the address of its {@link TrampolineState}. */
  trampoline: 24,
  /** In a callback: its {@link Outcome}. */
  outcome: 32,
  /** Set when the thread that waits on a callback's frame may go on. */
  answered: 36,
  /** The frame that was posted before this one. */
  next: 40,
  /** The thread that makes a callback. */
  thread: 48,
  gpr: 56,
  gprResult: 128,
  fpr: 144,
  /** Results in vector registers or on the x87 stack, 16 bytes each. */
  fprResult: 272,
  /** The stack arguments of a call follow. */
  size: 336,
} as const;

export const X87_RESULT = 0x10000;

/** What a callback's routine does once JavaScript has returned. For `tailCall`, the frame has become a call's. */
export const Outcome = { return: 0, unwind: 1, tailCall: 2 } as const;

/** The room after a callback's frame for the stack arguments of a tail call. */
export const TAIL_CALL_STACK = 128;

/** What the machine code knows of one trampoline. */
export const TrampolineState = {
  /** Its index in JavaScript's list of open trampolines, or 0 once it is closed. */
  index: 0,
  /** Not zero if other threads may call it. */
  anyThread: 4,
  /** Set when another thread has called it while `anyThread` was 0. */
  wrongThreadCall: 8,
  /** Bytes of a result that goes through a hidden pointer. */
  resultSize: 12,
  /** How many results go on the x87 stack. */
  x87Count: 16,
  /** The {@link Outcome} unless JavaScript says otherwise. */
  outcome: 20,
  /** The 32-bit result that C gets if JavaScript gives none: zero, unless that would mean success. */
  unanswered: 24,
  size: 28,
} as const;

/** What the routines know of the JavaScript thread. It lies in a JavaScript buffer, so it ends with that thread. */
export const ThreadCells = {
  /** The frame of the callback that is being entered. */
  current: 0,
  /** The stack pointer of the watched call that is in C now, or 0. */
  landing: 8,
  /** How many watched calls there have been. */
  calls: 16,
  /** Not zero if calls are to be watched. */
  isWatching: 20,
  /** The function that `watchedDirect` calls. */
  callee: 24,
  /** `GetLastError()` between calls. */
  lastError: 32,
  /** The routines of watched calls, once calls have been watched. */
  watchedInvoke: 40,
  watchedCapture: 48,
  watchedDirect: 56,
  /** The frame of `callSystem`. */
  systemFrame: 64,
  size: 64 + Frame.size,
} as const;

/** What all threads share with one JavaScript thread. `lock` guards `posted`, each `answered` and each runner. */
export const MailboxState = {
  /** The last frame that another thread has posted. */
  posted: 0,
  bell: 8,
  /** The two arguments that `bell`, the C function that wakes JavaScript, is called with in turn. */
  bellArguments: 16,
  /** The bell has been rung, and JavaScript has not yet collected the frames. */
  isRung: 32,
  /** Frames from other threads are no longer accepted. */
  isClosed: 36,
  /** JavaScript has ended, so even a callback on its own thread does not run. */
  isGone: 40,
  /** Some trampoline has its `wrongThreadCall` set. */
  wrongThreadCall: 44,
  thread: 48,
  hasWarned: 56,
  /** How many runners have `needsBuffers` set. */
  callsOnBuffers: 60,
  lock: 64,
  /** Held while the bell rings, so that closing can wait for that. */
  bellLock: 64 + OBJECT_ROOM,
  condition: 64 + 2 * OBJECT_ROOM,
  /** The text of the warning for a deadlock follows. */
  size: 64 + 3 * OBJECT_ROOM,
} as const;

/**
 * The state of a runner, which is a thread that makes async calls. Once it has ended, this is posted to the mailbox
 * like a frame.
 */
export const RunnerState = {
  /** The call that it is to make, or 0. */
  frame: 0,
  /** It takes no more calls. */
  isLeaving: 8,
  /** It stays however long it is idle. */
  isKept: 12,
  /** Its `pthread_t` or `HANDLE`. */
  handle: 16,
  /** The address of the condition on which it waits. */
  waitsOn: 24,
  hasEnded: 32,
  /** How many times it polls for another call before it sleeps. It sets this to 0 if none came. */
  spins: 36,
  next: Frame.next,
  thread: 48,
  /** 1 while it makes a call that uses buffers of the JavaScript thread, and otherwise 0. */
  needsBuffers: 56,
  condition: 64,
  size: 64 + OBJECT_ROOM,
} as const;

/** Where a place of a call plan is in a frame. A callback's stack arguments are elsewhere: see `Frame.stack`. */
export function offsetInFrame(place: Place, isResult: boolean): number {
  if (place.in === "stack") return Frame.size + place.offset;
  if (place.in === "gpr") return (isResult ? Frame.gprResult : Frame.gpr) + place.index * 8;
  return (isResult ? Frame.fprResult : Frame.fpr) + place.index * 16 + (place.skip ?? 0);
}

/** What a call's frame holds at `Frame.fprCount`. */
export const floatCountsOf = ({ fprCount, x87Count }: CallPlan): number => fprCount + x87Count * X87_RESULT;
