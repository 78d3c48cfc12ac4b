// The event loop runs a callback for another thread in no particular async context, so it has to be given its own.
import { builtin } from "../on-demand.ts";

/** What each `AsyncLocalStorage` held at some moment. */
export interface AsyncContext {
  runInAsyncScope(run: () => void): void;
}

export const presentContext = (): AsyncContext => new (builtin("node:async_hooks").AsyncResource)("offsetof");
