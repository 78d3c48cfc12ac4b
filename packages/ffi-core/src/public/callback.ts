import { located } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { expectOptions, isType, rules } from "@offsetof/layout-core/types/define";
import type { Callee, Promising } from "@offsetof/layout-core/types/infer";
import type { Prototype } from "@offsetof/layout-core/types/model";
import type { Fn } from "@offsetof/layout-core/types/pointers";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import { type Callback, NativeCallback } from "../callbacks/callback.ts";
import { TailCall } from "../callbacks/tail-call.ts";
import { nativeOrigin } from "../calls/function.ts";
import { linkerFor, runnableTarget, type TargetOption } from "../linkers/native.ts";
import { prepared } from "../signatures/prepared.ts";

export interface CallbackOptions extends TargetOption {
  /** Any thread may call it. It runs on this one while the caller waits, and keeps the process alive. */
  readonly threadsafe?: boolean;
  /** If it throws, C does not go on: its frames are dropped, as by `longjmp`, and the call that led to it throws. */
  readonly unwind?: boolean;
}

const optionRules = { threadsafe: rules.flag, unwind: rules.flag, target: ["a target", () => true] } as const;

/** Makes a function pointer that C may keep. */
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
