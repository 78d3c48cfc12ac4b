// Callbacks that return a promise. Another thread can wait for one, and JavaScript's own cannot.
import { Fault } from "@offsetof/layout-core/fault";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Prepared } from "../signatures/prepared.ts";

/** Whether a callback's value is a promise of its result. For a `c.object` a promise is a value like any other. */
export function isPromised({ result, linker }: Prepared, value: unknown): value is PromiseLike<unknown> {
  if (typeof value !== "object" || value === null || !("then" in value) || typeof value.then !== "function")
    return false;
  return !result || storageOf(result.type, linker.target).kind !== "object";
}

/** For a callback that C has called on JavaScript's thread, and that must give a result. */
export function expectNoPromise(signature: Prepared, value: unknown): void {
  if (!isPromised(signature, value)) return;
  throw new Fault(
    "C cannot wait for a promise on JavaScript's own thread: make the callback thread-safe and the call async",
  );
}
