// The calls that GCC and clang make differently on one target. offsetof follows the target's own compiler, and
// nothing in a header says which of the two built the library.
import { isDeepStrictEqual } from "node:util";
import type { Call } from "@offsetof/layout-core/plans/allocation";
import type { CallPlan } from "@offsetof/layout-core/plans/plan";
import { planShapes, promoted } from "@offsetof/layout-core/plans/plan-call";
import { shapeOf } from "@offsetof/layout-core/plans/shape";
import type { Target } from "@offsetof/layout-core/targets";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Family } from "./identify.ts";

// Layouts are cached for each target object, so there is one of these for each pair.
const ruleSets = new Map<string, Target>();

/** A target as it would be if it followed another compiler. */
export function underRulesOf(target: Target, compiler: Family): Target {
  if (compiler === target.compiler) return target;
  const key = `${target.name} ${compiler}`;
  const rules = ruleSets.get(key) ?? { ...target, compiler };
  ruleSets.set(key, rules);
  return rules;
}

/** A prototype as a calling convention sees it. Throws a `Fault` for a type that has no size. */
export function callOf({ args = [], returns, variadic }: Prototype, target: Target): Call {
  const types = [...args, ...(variadic ?? []).map((type) => promoted(type, target))];
  return {
    args: types.map((type) => shapeOf(type, target)),
    fixedCount: variadic && args.length,
    result: returns && storageOf(returns, target).kind !== "void" ? shapeOf(returns, target) : undefined,
  };
}

/** Undefined for a call that offsetof refuses, and on a target where it makes none. */
export function planIfAny(call: Call, target: Target): CallPlan | undefined {
  try {
    return planShapes(call, target);
  } catch {
    return undefined;
  }
}

/** The first value that two plans pass differently: "result", or an argument's index. */
export function firstDifference(one: CallPlan, other: CallPlan): "result" | number | undefined {
  if (!isDeepStrictEqual(one.result, other.result)) return "result";
  const index = one.args.findIndex(
    (passing, at) => at < other.args.length && !isDeepStrictEqual(passing, other.args[at]),
  );
  return index < 0 ? undefined : index;
}

/** A warning, if a library that clang built takes this call differently from one that GCC built. */
export function disputeOver(call: Call, target: Target): string | undefined {
  if (target.compiler !== "gcc") return undefined;
  const [byGcc, byClang] = [planIfAny(call, target), planIfAny(call, underRulesOf(target, "clang"))];
  const place = byGcc && byClang && firstDifference(byGcc, byClang);
  if (place === undefined) return undefined;
  const value = place === "result" ? "the result" : `args[${place}]`;
  return `gcc and clang pass ${value} differently, and offsetof follows gcc: a library that clang built gets wrong values`;
}

/** {@link disputeOver} for a signature or a `c.fn`. */
export function passingDispute(prototype: Prototype, target: Target): string | undefined {
  return disputeOver(callOf(prototype, target), target);
}
