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
import { type Shape, shapeOf } from "./shape.ts";
import { planSysvX64 } from "./sysv-x64.ts";
import { planWinX64 } from "./win-x64.ts";

function plannerOf({ arch, os, name }: Target): (call: Call, target: Target) => CallPlan {
  if (arch === "aarch64") return planAapcs64;
  if (arch === "x86_64") return os === "windows" ? planWinX64 : planSysvX64;
  throw new Fault(`functions can be called on x86-64 and AArch64, and ${name} has layouts only`);
}

/** The shape of a parameter, or of the result if there is no `index`. */
function passable(type: Type, target: Target, index?: number): Shape {
  try {
    const shape = shapeOf(type, target);
    if (shape.kind === "array") throw new Fault("C passes no array by value: use c.ptr(c.array(...))");
    if (shape.kind === "float" && shape.size > 8) {
      throw new Fault(`a long double cannot cross by value on ${target.name}: pass it through a pointer`);
    }
    return shape;
  } catch (error) {
    throw within(error, index === undefined ? " result" : ` args[${index}]`);
  }
}

/** What C passes for a variadic argument: `double` for a `float`, and `int` for a narrower integer. */
export function promoted(type: Type, target: Target): Type {
  const scalar = scalarOf(type, target);
  if (scalar?.class === "float") return scalar.size < 8 ? double : type;
  return scalar && scalar.size < 4 ? int : type;
}

/** Where each byte of a call travels. The variadic types must be {@link promoted} already. Throws a `Fault`. */
export function planCall({ args = [], returns, variadic }: Prototype, target: Target): CallPlan {
  const planner = plannerOf(target);
  const shapes = (variadic ? [...args, ...variadic] : args).map((type, index) => passable(type, target, index));
  const result = !returns || storageOf(returns, target).kind === "void" ? undefined : passable(returns, target);
  return planner({ args: shapes, fixedCount: variadic && args.length, result }, target);
}
