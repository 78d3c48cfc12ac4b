// What this thread does when another one rings.
import { answerCallback } from "../callbacks/dispatch.ts";
import { warnOfStrays } from "../callbacks/slots.ts";
import { finishAsyncCall } from "./async-calls.ts";
import { hub } from "./hub.ts";

function onRing(): void {
  const threads = hub();
  if (threads.takeStrayed()) warnOfStrays();
  // Only those that are here now: a thread that calls without pause must not starve the event loop.
  for (let left = threads.collect(); left > 0; left--) {
    const frame = threads.next();
    if (frame === undefined) return;
    if (!finishAsyncCall(frame)) answerCallback(frame);
  }
}

/** Makes sure that other threads can reach this one. */
export function listenToThreads(): void {
  hub().listen(onRing);
}
