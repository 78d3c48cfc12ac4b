import { located } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { expectOptions, isType, rules } from "@offsetof/layout-core/types/define";
import type { Callee } from "@offsetof/layout-core/types/infer";
import type { Prototype } from "@offsetof/layout-core/types/model";
import type { Fn } from "@offsetof/layout-core/types/pointers";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import { type Callback, NativeCallback } from "../callbacks/callback.ts";
import { linkerFor, runnableTarget, type TargetOption } from "../linkers/native.ts";
import { prepared } from "../signatures/prepared.ts";

export interface CallbackOptions extends TargetOption {
  /** Any thread may call it. It runs on this one while the caller waits, and keeps the process alive. */
  readonly threadsafe?: boolean;
}

/** Makes a function pointer that C may keep. */
export function callback<P extends Prototype>(
  type: Fn<P>,
  run: Callee<P>,
  options: CallbackOptions = {},
): Callback<Callee<P>> {
  expectOptions(options, { threadsafe: rules.flag, target: ["a target", () => true] }, "callback");
  const target = runnableTarget(options);
  const stored = isType(type) ? storageOf(type, target) : undefined;
  if (stored?.kind !== "fn") {
    throw new TypeError(`callback: expected a type made by c.fn first, got ${stored ? nameOf(type) : show(type)}`);
  }
  if (typeof run !== "function") throw new TypeError(`callback: expected a function, got ${show(run)}`);
  try {
    return new NativeCallback(prepared(stored, linkerFor(target)), run, options.threadsafe ?? false);
  } catch (error) {
    throw located(error, "callback");
  }
}
