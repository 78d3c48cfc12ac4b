// A signature, checked and worked out once: all that a call or a callback needs, with no type left to walk.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { Fault, within } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { limits } from "@offsetof/layout-core/limits";
import type { CallPlan, Passing } from "@offsetof/layout-core/plans/plan";
import { planCall, promoted } from "@offsetof/layout-core/plans/plan-call";
import type { Target } from "@offsetof/layout-core/targets";
import { expectType } from "@offsetof/layout-core/types/define";
import type { Prototype, Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { Frame } from "../machine/frame.ts";
import { type Usage, usageOf } from "./operands.ts";

export interface Operand {
  readonly usage: Usage;
  readonly passing: Passing;
  /** Where its whole value lies, from the start of the frame. There are at least 16 bytes. */
  readonly at: number;
  /** A variadic `float`, which travels as a `double`. */
  readonly isPromotedFloat: boolean;
  readonly isVariadic: boolean;
  /** What errors call it. */
  readonly step: string;
}

export interface Prepared {
  readonly target: Target;
  readonly plan: CallPlan;
  readonly params: readonly Operand[];
  /** Undefined for `void`. */
  readonly result: Operand | undefined;
  /** Not variadic. */
  readonly isFixed: boolean;
  /** How many arguments JavaScript passes: all but a `c.result`. */
  readonly arity: number;
  /** The frame, its stack arguments and every operand. */
  readonly size: number;
  readonly align: number;
  /** Equal for signatures whose functions can stand for each other. */
  readonly outline: string;
}

/** All of a call's own memory lies in scratch, with room left for the calls that nest in it. */
const MOST_BYTES = 2 ** 19 + 2 ** 18;

function usageAt(type: Type, step: string, target: Target): Usage {
  try {
    return usageOf(expectType(type, step.trim()), target);
  } catch (error) {
    throw within(error instanceof TypeError ? new Fault(error.message.replace(`${step.trim()}: `, "")) : error, step);
  }
}

/** Whether a parameter is an integer, or points to one. */
function canCount({ scalar, pointee }: Usage): boolean {
  const shape = pointee?.codec.flexible ? undefined : pointee && usageOf(pointee.type, pointee.target).scalar;
  return ((scalar ?? shape)?.class ?? "float") !== "float";
}

function checkPlace(usage: Usage, index: number | undefined, params: readonly Usage[]): void {
  const { direction, linkedArg, pointee } = usage;
  if (index === undefined && direction !== "in") throw new Fault(`a result cannot be a c.${direction}: use c.ptr`);
  if (direction === "result" && index !== params.length - 1)
    throw new Fault("only the last parameter can be a c.result");
  if (direction === "result" && pointee?.run && pointee.codec.flexible && linkedArg === undefined) {
    throw new Fault("nothing tells how much room C needs: give it a length");
  }
  if (linkedArg === undefined) return;
  const holder = params[linkedArg];
  if (holder && canCount(holder)) return;
  throw new Fault(`{ arg: ${linkedArg} } must name a parameter that is an integer or points to one, counted from 0`);
}

export function prepare({ args = [], returns, variadic }: Prototype, target: Target): Prepared {
  const types = variadic ? [...args, ...variadic] : args;
  if (types.length > limits.parameters) {
    throw new Fault(`${types.length} parameters are more than the limit of ${limits.parameters}`, RangeError);
  }
  const usages = Array.from(types, (type, index) => usageAt(type, ` args[${index}]`, target));
  const isVoid = !returns || storageOf(returns, target).kind === "void";
  const returned = isVoid ? undefined : usageAt(returns, " result", target);
  const plan = planCall({ args, returns, variadic: variadic?.map((type) => promoted(type, target)) }, target);
  if (plan.stackSize > limits.stackArguments) {
    throw new Fault(
      `${plan.stackSize} bytes by value are more than the limit of ${limits.stackArguments}: pass a pointer`,
      RangeError,
    );
  }

  let size = Frame.size + plan.stackSize;
  let align = 16;
  const operand = (usage: Usage, passing: Passing, index?: number): Operand => {
    const step = index === undefined ? " result" : ` args[${index}]`;
    try {
      checkPlace(usage, index, usages);
    } catch (error) {
      throw within(error, step);
    }
    const at = alignUp(size, usage.align);
    const isVariadic = index !== undefined && index >= args.length;
    size = at + alignUp(usage.codec.size || 1, 16);
    align = Math.max(align, usage.align);
    return {
      usage,
      passing,
      at,
      isVariadic,
      isPromotedFloat: isVariadic && usage.outline === "f32",
      step: step + usage.root,
    };
  };
  const params = usages.map((usage, index) => operand(usage, plan.args[index] as Passing, index));
  const result = returned && operand(returned, plan.result);
  if (size + align > MOST_BYTES) {
    throw new Fault(`its values take ${size} bytes, more than the limit of ${MOST_BYTES}: pass a pointer`, RangeError);
  }
  const outlines = usages.map(({ outline }, index) => (variadic && index === args.length ? `...${outline}` : outline));
  return {
    target,
    plan,
    params,
    result,
    isFixed: !variadic,
    arity: usages.at(-1)?.direction === "result" ? usages.length - 1 : usages.length,
    size,
    align,
    outline: `(${outlines.join(", ")}) => ${returned?.outline ?? "void"}`,
  };
}

/** For a `c.fn`, which cannot change. */
export const prepared: (type: Prototype, target: Target) => Prepared = cachedPerTarget(prepare);
