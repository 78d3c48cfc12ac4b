import { located } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { expectOptions, isType, rules } from "@offsetof/layout-core/types/define";
import type { Fn } from "@offsetof/layout-core/types/functions";
import type { Callee, Promising } from "@offsetof/layout-core/types/infer";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import { type Callback, NativeCallback } from "../callbacks/callback.ts";
import { TailCall } from "../callbacks/tail-call.ts";
import { nativeOrigin } from "../calls/function.ts";
import { linkerFor, runnableTarget, type TargetOption } from "../linkers/native.ts";
import { prepared } from "../signatures/prepared.ts";

export interface CallbackOptions extends TargetOption {
  /**
   * Any thread may call it. It runs on this one while the caller waits, and keeps the process alive.
   *
   * If it returns a promise, C's thread waits for that, and a rejection counts as a throw. C cannot wait on the
   * JavaScript thread, so there a promise in place of a result is an error. A thread that is cancelled while it waits
   * first gets its result, and ends at its next cancellation point.
   */
  readonly threadsafe?: boolean;
  /**
   * If it throws, C does not go on: its frames are dropped, as by `longjmp`, and the call that led to it throws.
   *
   * The dropped frames run no destructor, but offsetof's own memory for the call is released. C gets a zero and goes on
   * if the innermost call was already running when the callback was made, or belongs to another FFI or another copy of
   * offsetof. Never nest such a call inside one that the callback may leave.
   */
  readonly unwind?: boolean;
}

const optionRules = { threadsafe: rules.flag, unwind: rules.flag, target: ["a target", () => true] } as const;

/**
 * Makes a function pointer that C may keep.
 *
 * Once it is closed, C gets a zero for ever: the pointer is never used again, which costs 49 bytes. The same holds for
 * the callbacks of a worker that has ended.
 *
 * What its results point to lasts until it is closed. Equal results (the same text, bytes, object or function) share
 * one copy, which is rewritten on each return, so memory grows only with distinct results. Each new typed array is
 * distinct, as is each return of a list of over 20 links. Returning a Block does not keep it alive.
 *
 * Nothing tells when C is done with a result. For endless new ones, use `c.owned` if C frees them; or, if C needs each
 * only until the next call, declare `c.address`, and rewrite and return one Block.
 */
export function callback<P extends Prototype>(
  type: Fn<P>,
  run: Callee<P>,
  options?: CallbackOptions,
): Callback<Callee<P>>;
export function callback<P extends Prototype>(
  type: Fn<P>,
  run: Promising<Callee<P>>,
  options: CallbackOptions & { readonly threadsafe: boolean },
): Callback<Promising<Callee<P>>>;
export function callback(type: Fn<Prototype>, run: unknown, options: CallbackOptions = {}): Callback<unknown> {
  expectOptions(options, optionRules, "callback");
  const { threadsafe = false, unwind = false } = options;
  if (threadsafe && unwind) {
    throw new TypeError(
      "callback: a thread-safe callback cannot unwind: another thread has no call of ours to return to",
    );
  }
  const target = runnableTarget(options);
  const stored = isType(type) ? storageOf(type, target) : undefined;
  if (stored?.kind !== "fn") {
    throw new TypeError(`callback: expected a type made by c.fn first, got ${stored ? nameOf(type) : show(type)}`);
  }
  if (typeof run !== "function") throw new TypeError(`callback: expected a function, got ${show(run)}`);
  try {
    return new NativeCallback(prepared(stored, linkerFor(target)), run, threadsafe, unwind);
  } catch (error) {
    throw located(error, "callback");
  }
}

/**
 * For a callback to return. The bound function `to` is then called in the callback's place, with no JavaScript left on
 * the stack between it and C, and its result is the callback's. What this gives is of use for nothing else.
 *
 * Both must be declared with the same result, unless the callback has none. `to` may not be `async` or have out
 * parameters, and its `check` is not run. It may throw a C++ exception if all its arguments fit in registers.
 */
export function tailCall<Args extends unknown[], Result>(to: (...args: Args) => Result, ...args: Args): Result {
  const origin = nativeOrigin(to);
  if (!origin) throw new TypeError(`tailCall: expected a function that is bound to C, got ${show(to)}`);
  try {
    return new TailCall(origin.callee, origin.signature(), args) as Result;
  } catch (error) {
    throw located(error, `tailCall to ${origin.callee.name}`);
  }
}
