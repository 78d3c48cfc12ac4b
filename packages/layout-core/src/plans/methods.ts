// Microsoft's methods, on x64 and on arm64. One that returns a record, however small, is given a pointer to it after
// `this`, and returns that pointer. Case: packages/ffi-core/test/fixtures/shapes.cpp.
import type { Target } from "../targets.ts";
import type { Prototype } from "../types/model.ts";
import { address } from "../types/pointers.ts";
import { storageOf } from "../types/resolve.ts";
import type { CallPlan } from "./plan.ts";
import { planCall } from "./plan-call.ts";

/** As {@link planCall}, for a prototype whose first parameter is `this`. */
export function planMicrosoftMethod(prototype: Prototype, target: Target): CallPlan {
  const { returns, args = [], ...rest } = prototype;
  const result = returns && storageOf(returns, target);
  if (!result || !("members" in result) || result.complex) return planCall(prototype, target);
  const plan = planCall({ ...rest, args: [address, ...args] }, target);
  return { ...plan, args: plan.args.toSpliced(1, 1), result: { by: "reference", pointer: { in: "gpr", index: 1 } } };
}
