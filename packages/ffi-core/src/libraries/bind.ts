// The JavaScript function for one signature and one address.
import { shared } from "@offsetof/layout-core/codec/inline";
import { located } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { expectType } from "@offsetof/layout-core/types/define";
import type { Type } from "@offsetof/layout-core/types/model";
import type { Callable, CFunction } from "../calls/c-function.ts";
import { bindFunction } from "../calls/function.ts";
import { linkerFor } from "../linkers/native.ts";
import { type Prepared, prepare } from "../signatures/prepared.ts";
import type { Signature } from "../signatures/signature.ts";

export function prepareAs(name: string, signature: Signature, target: Target): Prepared {
  try {
    return prepare(signature, linkerFor(target));
  } catch (error) {
    throw located(error, name);
  }
}

/** The functions that `with` has made, by their variadic types in order. It keeps no type alive. */
class Variants {
  bound: Callable | undefined;
  readonly #longer = new WeakMap<Type, Variants>();

  followedBy(given: Type, name: string): Variants {
    const known = this.#longer.get(given);
    if (known) return known;
    // A type that is written inline, such as `c.out(c.long)`, is a new object at each call.
    const type = shared(expectType(given, `${name}.with`));
    const next = this.#longer.get(type) ?? new Variants();
    this.#longer.set(type, next);
    return next;
  }
}

function variantsOf(signature: Signature, callee: CFunction, target: Target): (...variadic: Type[]) => Callable {
  const none = new Variants();
  return (...variadic) => {
    let variants = none;
    for (const type of variadic) variants = variants.followedBy(type, callee.name);
    variants.bound ??= bindOne({ ...signature, variadic }, callee, target);
    return variants.bound;
  };
}

function bindOne(signature: Signature, callee: CFunction, target: Target): Callable {
  return bindFunction(prepareAs(callee.name, signature, target), callee);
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

/** Stands for a function that could not be bound, and says why when it is used. */
export function refusing(error: unknown): Callable {
  const refuse = (): never => {
    throw error;
  };
  return Object.defineProperty(refuse, "with", { value: refuse });
}
