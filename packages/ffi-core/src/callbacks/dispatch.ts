// From a callback's frame to its function, and from its error to the call that is to throw it.
import { located } from "@offsetof/layout-core/fault";
import { noteCallFromThread } from "../calls/library-state.ts";
import { takeThrown, thread } from "../calls/thread-state.ts";
import { Frame, Outcome } from "../machine/frame.ts";
import { memoryAt } from "../memory/address-space.ts";
import { loadPointer, offsetIn } from "../memory/memory.ts";
import { once } from "../once.ts";
import { scopeOnThreadOf } from "../threads/async-calls.ts";
import { mailbox } from "../threads/mailbox.ts";
import { type Trampoline, trampolineOf, warnIfExpired, warnOfWrongThreadCalls } from "./trampolines.ts";

function describe(error: unknown, { run: { name } }: Trampoline): unknown {
  return located(error, name ? `callback ${name}` : "callback");
}

/** Makes an error that no call can throw an uncaught one. */
function throwLater(take: () => { error: unknown } | undefined): void {
  queueMicrotask(() => {
    const left = take();
    if (left) throw left.error;
  });
}

/** Runs a callback that C has called on this thread. Nothing may be thrown from here: it would unwind through C. */
function enter(frame: number): void {
  const bytes = memoryAt(frame);
  const at = offsetIn(bytes, frame);
  const trampoline = trampolineOf(bytes.getInt32(at + Frame.callee, true));
  if (!trampoline) {
    warnIfExpired(loadPointer(bytes, at + Frame.trampoline));
    return;
  }
  // An earlier callback's error waits for the outer call, and is not for the calls that this one makes.
  const hadThrown = thread.hasThrown;
  const earlier = hadThrown ? takeThrown() : undefined;
  thread.callbackDepth++;
  try {
    trampoline.respond(bytes, at, trampoline.run, trampoline);
    if (trampoline.unwinds) bytes.setInt32(at + Frame.outcome, Outcome.return, true);
  } catch (error) {
    if (!hadThrown) {
      thread.hasThrown = true;
      thread.thrown = describe(error, trampoline);
      throwLater(() => (thread.hasThrown ? { error: takeThrown() } : undefined));
    }
  } finally {
    thread.callbackDepth--;
    if (hadThrown) {
      thread.hasThrown = true;
      thread.thrown = earlier;
    }
  }
}

/** Runs a callback for a thread that is waiting for it. Closing withdraws a frame, so its trampoline is open. */
function serve(frame: number): void {
  const bytes = memoryAt(frame);
  const at = offsetIn(bytes, frame);
  const trampoline = trampolineOf(bytes.getInt32(at + Frame.callee, true)) as Trampoline;
  const asyncCall = scopeOnThreadOf(frame);
  if (!asyncCall) noteCallFromThread();
  thread.callbackDepth++;
  try {
    trampoline.respond(bytes, at, trampoline.run, trampoline);
  } catch (thrown) {
    const error = describe(thrown, trampoline);
    const [lentTo] = trampoline.threads.calls;
    const scope = asyncCall ?? lentTo;
    if (scope) scope.fail(error);
    else throwLater(() => ({ error }));
  } finally {
    thread.callbackDepth--;
    mailbox().answer(frame);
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
