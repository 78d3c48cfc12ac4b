// A signature, checked and worked out once: all that a call or a callback needs, with no type left to walk.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { Fault, stepping, within } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { limits } from "@offsetof/layout-core/limits";
import { planMicrosoftMethod } from "@offsetof/layout-core/plans/methods";
import type { CallPlan, Passing } from "@offsetof/layout-core/plans/plan";
import { planCall, promoted } from "@offsetof/layout-core/plans/plan-call";
import type { CallOptions } from "@offsetof/layout-core/types/call-options";
import { expectType } from "@offsetof/layout-core/types/define";
import type { KeptBy, Prototype, Type } from "@offsetof/layout-core/types/model";
import { address } from "@offsetof/layout-core/types/pointers";
import { resolve, storageOf } from "@offsetof/layout-core/types/resolve";
import { Frame } from "../machine/frame.ts";
import { once } from "../once.ts";
import type { Linker } from "../pointers/linker.ts";
import { type Leavings, leavingsOf } from "./leavings.ts";
import { locationOf, movesFor } from "./moves.ts";
import {
  isOutput,
  isResultParameter,
  isStatusParameter,
  type Parameter,
  type Position,
  type Usage,
  usageOf,
} from "./parameters.ts";

export interface Prepared {
  readonly linker: Linker;
  readonly plan: CallPlan;
  readonly params: readonly Parameter[];
  /** The parameters in the order in which they are written: counts and tags first, since the others need them. */
  readonly writeOrder: readonly Parameter[];
  /** Undefined for `void`. */
  readonly result: Parameter | undefined;
  /** The `c.status`, which is also one of `params`. */
  readonly status: Parameter | undefined;
  /** It is worked out on first use, when the types that pointers lead to are all defined. */
  readonly leavings: () => Leavings;
  /** Not variadic. */
  readonly isFixed: boolean;
  /** How many arguments JavaScript passes: all but a `c.result` and a `c.status`. */
  readonly arity: number;
  /** The frame, its stack arguments and every parameter's whole value. */
  readonly size: number;
  readonly align: number;
  /** Equal for signatures whose functions can stand for each other. */
  readonly outline: string;
}

/** A method is called as a function is, or under Microsoft's rule for a record as its result. */
type MethodKind = "function" | "microsoft";

/** All of a call's own memory lies in scratch, with room left for the calls that nest in it. */
const MOST_BYTES = 2 ** 19 + 2 ** 18;

const keptOf = (type: Type, { target }: Linker): Type["~kept"] => type["~kept"] ?? resolve(type, target)["~kept"];

function usageAt(type: Type, step: string, linker: Linker): Usage {
  try {
    return usageOf(keptOf(expectType(type, step.trim()), linker)?.type ?? type, linker);
  } catch (error) {
    throw within(error instanceof TypeError ? new Fault(error.message.replace(`${step.trim()}: `, "")) : error, step);
  }
}

/** Whether a parameter is an integer, or points to one. */
function canCount(usage: Usage, { target }: Linker): boolean {
  const scalar = "pointee" in usage ? scalarOf(usage.pointee.type, target) : usage.scalar;
  return scalar !== undefined && scalar.class !== "float";
}

/** `index` is -1 for the result. */
function checkPosition(usage: Usage, index: number, params: readonly Usage[], linker: Linker): void {
  const { linkedArg } = usage;
  if (isOutput(usage) && index < 0) throw new Fault(`a result cannot be a c.${usage.direction}: use c.ptr`);
  if (isOutput(usage) && usage.direction === "result") {
    const isAlike = (other: Usage): boolean =>
      isResultParameter(other) && isStatusParameter(other) === isStatusParameter(usage);
    if (params.findIndex(isAlike) !== index)
      throw new Fault(
        `only one parameter can be a c.${usage.isStatus ? "status" : "result"}: use c.out for the others`,
      );
    if (usage.pointee.run && usage.pointee.codec.flexible && linkedArg === undefined)
      throw new Fault("nothing tells how much room C needs: give it a length");
  }
  if (linkedArg === undefined) return;
  const holder = params[linkedArg];
  if (holder && canCount(holder, linker)) return;
  throw new Fault(`{ arg: ${linkedArg} } must name a parameter that is an integer or points to one, counted from 0`);
}

/** Where the keeper of a `c.kept` stands. `index` is -1 for the result. */
function keeperIndex(
  by: KeptBy,
  index: number,
  params: readonly Usage[],
  result: Usage | undefined,
  isMethod: boolean,
): Position["keptBy"] {
  if (index < 0) throw new Fault("a result cannot be c.kept: that marks a parameter which C keeps");
  if (!params[index]?.codec.pointers) throw new Fault("it has no pointer, so C has nothing to keep: leave out c.kept");
  if (by === "library") return by;
  if (by === "this" && !isMethod) throw new Fault('{ by: "this" } is for a method: use { by: { arg } }');
  const resultAt = params.findIndex((usage) => isResultParameter(usage) && !isStatusParameter(usage));
  const at = by === "this" ? 0 : by === "result" ? resultAt : by.arg + Number(isMethod);
  if (at !== index && (at < 0 ? result : params[at])?.outline === "pointer") return at;
  const what =
    typeof by === "object"
      ? `{ arg: ${by.arg} } must name another parameter, counted from 0, that is`
      : "the result must be";
  throw new Fault(`to keep it, ${what} a handle or a pointer`);
}

/** A method takes its object before the parameters that were declared, and `{ arg }` counts only those. */
export function prepare(
  prototype: Prototype & Pick<CallOptions, "check">,
  linker: Linker,
  method?: MethodKind,
): Prepared {
  const { target } = linker;
  const { returns, variadic } = prototype;
  const args = method ? [address, ...(prototype.args ?? [])] : (prototype.args ?? []);
  const stepTo = (index: number): string => (!method ? ` args[${index}]` : index ? ` args[${index - 1}]` : " this");
  const usageIn = (type: Type, step: string): Usage => {
    const usage = usageAt(type, step, linker);
    return method && usage.linkedArg !== undefined ? { ...usage, linkedArg: usage.linkedArg + 1 } : usage;
  };
  const types = variadic ? [...args, ...variadic] : args;
  if (types.length > limits.parameters) {
    throw new Fault(`${types.length} parameters are more than the limit of ${limits.parameters}`, RangeError);
  }
  const usages = Array.from(types, (type, index) => usageIn(type, stepTo(index)));
  const isVoid = !returns || storageOf(returns, target).kind === "void";
  const returned = isVoid ? undefined : usageIn(returns, " result");
  const planner = method === "microsoft" ? planMicrosoftMethod : planCall;
  const plan = planner({ args, returns, variadic: variadic?.map((type) => promoted(type, target)) }, target);
  if (plan.stackSize > limits.stackArguments) {
    throw new Fault(
      `${plan.stackSize} bytes by value are more than the limit of ${limits.stackArguments}: pass a pointer`,
      RangeError,
    );
  }

  const linkedTo = new Set([...usages, returned].map((usage) => usage?.linkedArg));
  let [size, align, arity] = [Frame.size + plan.stackSize, 16, 0];
  const positioned = (usage: Usage, passing: Passing, index: number): Parameter => {
    const { type, scalar } = usage;
    const [isResult, isVariadic] = [index < 0, index >= args.length];
    const step = isResult ? " result" : stepTo(index);
    stepping(step, () => checkPosition(usage, index, usages, linker));
    const kept = keptOf((isResult ? returns : types[index]) as Type, linker);
    const isPromoted = isVariadic && scalar?.class === "float" && promoted(type, target) !== type;
    const float = isPromoted ? linker.codecOf(storageOf(type, target)) : undefined;
    const at = alignUp(size, usage.align);
    size = at + alignUp(usage.codec.size || 1, 16);
    align = Math.max(align, usage.align);
    return {
      ...usage,
      // A promoted float becomes a double on its way, and only the moves of the `value` kind do that.
      ...(isPromoted && { kind: "value" }),
      index,
      argument: isResult || isResultParameter(usage) ? -1 : arity++,
      at,
      moves: movesFor(passing, { scalar, isResult, isVariadic, promoted: float }),
      byReference: passing.by === "reference" ? locationOf(passing.pointer, false) : undefined,
      keptBy: kept && stepping(step, () => keeperIndex(kept.by, index, usages, returned, method !== undefined)),
      isLinkedTo: linkedTo.has(index),
      step: step + usage.root,
    } as Parameter;
  };
  const params = usages.map((usage, index) => positioned(usage, plan.args[index] as Passing, index));
  const result = returned && positioned(returned, plan.result, -1);
  const status = params.find(isStatusParameter);
  if (status && !prototype.check)
    throw within(new Fault("a c.status would be lost: give the signature a check"), status.step);
  if (size + align > MOST_BYTES) {
    throw new Fault(`its values take ${size} bytes, more than the limit of ${MOST_BYTES}: pass a pointer`, RangeError);
  }
  const outlines = usages.map(({ outline }, index) => (variadic && index === args.length ? `...${outline}` : outline));
  return {
    linker,
    plan,
    params,
    writeOrder: params.toSorted((a, b) => Number(a.linkedArg !== undefined) - Number(b.linkedArg !== undefined)),
    result,
    status,
    leavings: once(() => leavingsOf(params, result, linker)),
    isFixed: !variadic,
    arity,
    size,
    align,
    outline: `(${outlines.join(", ")}) => ${returned?.outline ?? "void"}`,
  };
}

/** `prepare` with a cache, for a `c.fn`, since such a type never changes. */
export const prepared: (type: Prototype, linker: Linker) => Prepared = cachedPerTarget(prepare);
