// From a callback's frame to its function, and from its error to the call that is to throw it.
import { located } from "@offsetof/layout-core/fault";
import { noteCallFromThread } from "../calls/library-state.ts";
import { takeThrown, thread } from "../calls/thread-state.ts";
import { Frame, Outcome, TAIL_CALL_STACK } from "../machine/frame.ts";
import { addressSpace, memoryAt } from "../memory/address-space.ts";
import { loadPointer, type Memory, offsetIn } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";
import { callOnThreadOf, callWithScope, fillFreePlaces } from "../threads/async-calls.ts";
import { mailbox } from "../threads/mailbox.ts";
import type { Answer } from "./responder.ts";
import { type AtLatest, arrange } from "./tail-call.ts";
import { type Trampoline, trampolineOf, warnIfExpired, warnOfWrongThreadCalls } from "./trampolines.ts";

function describe(error: unknown, { run: { name } }: Trampoline): unknown {
  return located(error, name ? `callback ${name}` : "callback");
}

let isCheckDue = false;

/** Makes an error that no call of ours has thrown by the next microtask an uncaught one. */
function expectCallToThrow(): void {
  if (isCheckDue) return;
  isCheckDue = true;
  queueMicrotask(() => {
    isCheckDue = false;
    if (thread.hasThrown) throw takeThrown();
  });
}

/** A microtask serves, since none runs until the call that led to the callback has returned. */
const afterThisCall: AtLatest = (end) => queueMicrotask(end);

/** A loop in C gives each callback the same frame. Finding it in the address space is a tenth of a short callback. */
const last: { frame: number; bytes: Memory | undefined; at: number } = { frame: Number.NaN, bytes: undefined, at: 0 };

/** Runs a callback that C has called on this thread. Nothing may be thrown from here: it would unwind through C. */
function enter(frame: number): void {
  if (frame === last.frame) respondIn(last.bytes as Memory, last.at);
  else enterAnew(frame);
}

function enterAnew(frame: number): void {
  const space = addressSpace();
  const bytes = space.checkOut(frame, Frame.size + TAIL_CALL_STACK);
  const at = offsetIn(bytes, frame);
  if (space.isMapped) {
    last.frame = frame;
    last.bytes = bytes;
    last.at = at;
  }
  respondIn(bytes, at);
  space.checkIn(bytes, Frame.size + TAIL_CALL_STACK);
}

function respondIn(bytes: Memory, at: number): void {
  const trampoline = trampolineOf(bytes.getInt32(at + Frame.callee, true));
  if (!trampoline) {
    warnIfExpired(loadPointer(bytes, at + Frame.trampoline));
    return;
  }
  // An earlier callback's error is set aside for the outer call, so that the calls which this callback makes do not
  // throw it.
  const hadThrown = thread.hasThrown;
  const earlier = hadThrown ? takeThrown() : undefined;
  thread.callbackDepth++;
  try {
    const tail = trampoline.opening.respond(bytes, at, trampoline.run, trampoline);
    if (tail) arrange(tail, trampoline.opening.signature, bytes, at, afterThisCall);
    else if (trampoline.unwinds) bytes.setInt32(at + Frame.outcome, Outcome.return, true);
  } catch (error) {
    if (!hadThrown) {
      thread.hasThrown = true;
      thread.thrown = describe(error, trampoline);
      expectCallToThrow();
    }
  } finally {
    thread.callbackDepth--;
    if (hadThrown) {
      thread.hasThrown = true;
      thread.thrown = earlier;
    }
  }
}

/** Gives an error from another thread's callback to the async call that led to it, or else makes it an uncaught one. */
function report(thrown: unknown, trampoline: Trampoline, asyncCall: Scope | undefined): void {
  const error = describe(thrown, trampoline);
  const [lentTo] = trampoline.threads.calls;
  const scope = asyncCall ?? lentTo;
  if (scope && !scope.isOver) scope.fail(error);
  else
    queueMicrotask(() => {
      throw error;
    });
}

/**
 * Runs a callback for a thread that is waiting for it, in the async context of the call that led to it, or else of its
 * making. Closing withdraws a frame, so its trampoline is open.
 */
function serve(frame: number): void {
  const bytes = memoryAt(frame);
  const at = offsetIn(bytes, frame);
  const trampoline = trampolineOf(bytes.getInt32(at + Frame.callee, true)) as Trampoline;
  const { calls, context } = trampoline.threads;
  const onThread = callOnThreadOf(frame);
  const cause = onThread ?? (calls.size === 1 ? callWithScope([...calls][0]) : undefined);
  const chosen = cause?.context ?? trampoline.opening.contextOf?.(bytes, at) ?? context;
  chosen.runInAsyncScope(() => answerThread(frame, trampoline, onThread?.scope));
}

function answerThread(frame: number, trampoline: Trampoline, asyncCall: Scope | undefined): void {
  const bytes = memoryAt(frame);
  const at = offsetIn(bytes, frame);
  const { signature, respondToThread } = trampoline.opening;
  const { awaiting } = trampoline.threads;
  const follow = (tail: Answer): void => tail && arrange(tail, signature, bytes, at, (end) => asyncCall?.atEnd(end));
  if (!asyncCall) noteCallFromThread();
  thread.callbackDepth++;
  try {
    const answer = respondToThread(bytes, at, trampoline.run, trampoline);
    if (answer instanceof Promise) {
      if (trampoline.isOpen) awaiting.add(frame);
      answer
        .then((tail) => trampoline.keepsThreadsWaiting && follow(tail))
        .catch((error) => report(error, trampoline, asyncCall))
        .then(() => awaiting.delete(frame) && mailbox().answer(frame));
    } else follow(answer);
  } catch (error) {
    report(error, trampoline, asyncCall);
  } finally {
    thread.callbackDepth--;
    if (awaiting.has(frame)) fillFreePlaces();
    else mailbox().answer(frame);
  }
}

function wrongThreadCall(): void {
  noteCallFromThread();
  warnOfWrongThreadCalls();
}

/** The address of the routine to which trampolines jump. */
export const callbackRoutineAddress: () => number = once(() =>
  mailbox().serveCallbacks({ enter, serve, wrongThreadCall }),
);
