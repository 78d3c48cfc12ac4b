// From a callback's frame to its function, and from its error to the call that is to throw it.
import { located } from "@offsetof/layout-core/fault";
import { takeThrown, thread } from "../calls/thread-state.ts";
import { Frame } from "../machine/frame.ts";
import { type Memory, offsetIn, windowAt } from "../memory/windows.ts";
import { scopeOnThreadOf } from "../threads/async-calls.ts";
import { hub } from "../threads/hub.ts";
import { type CallbackSlot, slots } from "./slots.ts";

function slotOf(bytes: Memory, at: number): CallbackSlot {
  return slots[bytes.getInt32(at + Frame.callee, true)] as CallbackSlot;
}

function describe(error: unknown, { name }: { name: string }): unknown {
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
export function enterCallback(frame: number): void {
  const bytes = windowAt(frame);
  const at = offsetIn(bytes, frame);
  const slot = slotOf(bytes, at);
  const { run, respond } = slot;
  if (!run || !respond) {
    slot.warnIfExpired();
    return;
  }
  // An earlier callback's error waits for the outer call, and is not for the calls that this one makes.
  const hadThrown = thread.hasThrown;
  const earlier = hadThrown ? takeThrown() : undefined;
  thread.callbackDepth++;
  try {
    respond(bytes, at, run, slot);
  } catch (error) {
    if (!hadThrown) {
      thread.hasThrown = true;
      thread.thrown = describe(error, run);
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

/** Runs a callback for a thread that is waiting for it. */
export function answerCallback(frame: number): void {
  const bytes = windowAt(frame);
  const at = offsetIn(bytes, frame);
  const slot = slotOf(bytes, at);
  const { run, respond } = slot;
  thread.callbackDepth++;
  try {
    if (run) respond?.(bytes, at, run, slot);
  } catch (thrown) {
    const error = describe(thrown, run ?? { name: "" });
    const [lentTo] = slot.calls;
    const scope = scopeOnThreadOf(frame) ?? lentTo;
    if (scope) scope.fail(error);
    else throwLater(() => ({ error }));
  } finally {
    thread.callbackDepth--;
    hub().answer(frame);
  }
}
