// From a prototype to its plan: picks the target's convention, and refuses what no plan can carry.
import { Fault, within } from "../fault.ts";
import { scalarOf } from "../layout/scalars.ts";
import type { Target } from "../targets.ts";
import type { Prototype, Type } from "../types/model.ts";
import { storageOf } from "../types/resolve.ts";
import { double, int } from "../types/scalars.ts";
import { planAapcs64 } from "./aapcs64.ts";
import type { Call } from "./allocation.ts";
import type { CallPlan } from "./plan.ts";
import { refusalOf } from "./refusals.ts";
import { type Shape, shapeOf } from "./shape.ts";
import { planSysvX64 } from "./sysv-x64.ts";
import { planWinX64 } from "./win-x64.ts";

function plannerOf({ arch, os, name }: Target): (call: Call, target: Target) => CallPlan {
  if (arch === "aarch64") return planAapcs64;
  if (arch === "x86_64") return os === "windows" ? planWinX64 : planSysvX64;
  throw new Fault(`functions can be called on x86-64 and AArch64, and ${name} has layouts only`);
}

const stepTo = (index?: number): string => (index === undefined ? " result" : ` args[${index}]`);

/** Refuses a parameter, or the result if there is no `index`, that has no one place on the target. */
function expectPassable(shape: Shape, target: Target, index?: number): void {
  const reason = refusalOf(shape, target);
  if (reason) throw within(new Fault(reason), stepTo(index));
}

function shapeAt(type: Type, target: Target, index?: number): Shape {
  try {
    return shapeOf(type, target);
  } catch (error) {
    throw within(error, stepTo(index));
  }
}

/** What C passes for a variadic argument: `double` for a `float`, and `int` for a narrower integer. */
export function promoted(type: Type, target: Target): Type {
  const scalar = scalarOf(type, target);
  if (scalar?.class !== "float") return scalar && scalar.size < 4 ? int : type;
  // C does not promote a _Float16, but Apple's convention for arm64 does.
  if (scalar.size > 4 || (scalar.size === 2 && target.name !== "aarch64-apple-darwin")) return type;
  if (!scalar.swapped) return double;
  throw new Fault("C converts a variadic float to a double, which would change one in the other byte order");
}

/** {@link planCall} for a call whose shapes are known. */
export function planShapes(call: Call, target: Target): CallPlan {
  const planner = plannerOf(target);
  for (const [index, shape] of call.args.entries()) expectPassable(shape, target, index);
  if (call.result) expectPassable(call.result, target);
  return planner(call, target);
}

/** Where each byte of a call travels. The variadic types must be {@link promoted} already. Throws a `Fault`. */
export function planCall({ args = [], returns, variadic }: Prototype, target: Target): CallPlan {
  const shapes = (variadic ? [...args, ...variadic] : args).map((type, index) => shapeAt(type, target, index));
  const result = !returns || storageOf(returns, target).kind === "void" ? undefined : shapeAt(returns, target);
  return planShapes({ args: shapes, fixedCount: variadic && args.length, result }, target);
}
