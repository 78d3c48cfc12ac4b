// The memory that JavaScript and our machine code share, as offsets in bytes.
import type { Place } from "@offsetof/layout-core/plans/plan";

/** One call, in either direction. */
export const Frame = {
  /** The function to call. In a callback: the index of its {@link Slot}. */
  callee: 0,
  stackSize: 8,
  fprCount: 12,
  /** The negated alignment of the stack arguments. In a callback: their address. */
  stack: 16,
  /** The function that gives `errno`'s address; 0 for `GetLastError`. */
  errorSource: 24,
  error: 32,
  /** Set when a callback's frame has its answer. */
  answered: 36,
  /** The frame that was posted before this one. */
  next: 40,
  /** The thread that runs an async call, or that makes a callback. */
  thread: 48,
  gpr: 56,
  gprResult: 128,
  fpr: 144,
  fprResult: 272,
  /** The stack arguments of a call follow. */
  size: 336,
} as const;

/** What the machine code knows of one callback. */
export const Slot = {
  isOpen: 0,
  /** Not zero if other threads may call it. */
  anyThread: 4,
  /** Set when another thread called it although none may. */
  strayed: 8,
  /** Bytes of a result that goes through a hidden pointer. */
  resultSize: 12,
  index: 16,
  size: 24,
} as const;

/** What all threads share with one JavaScript thread. `lock` guards `posted`, `isClosed` and each frame's `answered`. */
export const Hub = {
  /** The frame of the callback that is being entered on the JavaScript thread. */
  current: 0,
  /** The last frame that another thread has posted. */
  posted: 8,
  bell: 16,
  bellArgument: 24,
  /** Nothing more is taken from other threads. */
  isClosed: 32,
  /** JavaScript is over, so its own thread cannot enter it either. */
  isGone: 36,
  strayed: 40,
  /** The JavaScript thread has the lock. Only that thread looks here. */
  isHeld: 44,
  thread: 48,
  bellCloser: 56,
  lock: 64,
  condition: 192,
  size: 320,
} as const;

/** Where a place of a call plan is in a frame. A callback's stack arguments are elsewhere: see `Frame.stack`. */
export function offsetInFrame(place: Place, isResult: boolean): number {
  if (place.in === "stack") return Frame.size + place.offset;
  if (place.in === "gpr") return (isResult ? Frame.gprResult : Frame.gpr) + place.index * 8;
  return (isResult ? Frame.fprResult : Frame.fpr) + place.index * 16;
}
