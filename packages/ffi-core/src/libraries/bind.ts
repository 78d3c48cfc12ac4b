// The JavaScript function for one signature and one address.
import { locating } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { expectType } from "@offsetof/layout-core/types/define";
import type { Type } from "@offsetof/layout-core/types/model";
import type { Callable, CFunction } from "../calls/c-function.ts";
import { bindFunction } from "../calls/function.ts";
import { linkerFor } from "../linkers/native.ts";
import { once } from "../once.ts";
import { type Prepared, prepare } from "../signatures/prepared.ts";
import type { Signature } from "../signatures/signature.ts";
import { TypeList } from "./type-lists.ts";
import { refusingDeadlocks } from "./window-deadlocks.ts";

export function prepareAs(name: string, signature: Signature, target: Target): Prepared {
  return locating(name, () => prepare(signature, linkerFor(target)));
}

/** Makes `with`, which binds the function once for each list of variadic types. */
function variantsOf(signature: Signature, callee: CFunction, target: Target): (...variadic: Type[]) => Callable {
  const none = new TypeList<Callable>();
  return (...variadic) => {
    let list = none;
    for (const type of variadic) {
      const longer = list.followedBy(type);
      if (longer) list = longer;
      else expectType(type, `${callee.name}.with`);
    }
    list.kept ??= bindOne({ ...signature, variadic }, callee, target);
    return list.kept;
  };
}

function bindOne(signature: Signature, callee: CFunction, target: Target): Callable {
  return refusingDeadlocks(bindFunction(prepareAs(callee.name, signature, target), callee), callee);
}

/** A variadic function also gets `with`, which chooses other types for its `...`. */
export function withVariants(bound: Callable, signature: Signature, callee: CFunction, target: Target): Callable {
  if (!signature.variadic) return bound;
  return Object.defineProperty(bound, "with", { value: variantsOf(signature, callee, target) });
}

export function bindSignature(
  signature: Signature,
  place: Pick<CFunction, "name" | "address" | "library">,
  target: Target,
): Callable {
  const callee = { ...signature, ...place };
  return withVariants(bindOne(signature, callee, target), signature, callee, target);
}

/**
 * Stands for a function that could not be bound. Each call tries again and throws the reason, or succeeds if the cause
 * was temporary, such as a stack overflow.
 */
export function retrying(bind: () => Callable): Callable {
  const bound = once(bind);
  const variant = (...types: Type[]): unknown => Reflect.get(bound(), "with")(...types);
  return Object.defineProperty((...args: unknown[]) => bound()(...args), "with", { value: variant });
}
