// A canonical spec: a type that `native` also declares, with the sample values that it also holds.
import type { Target } from "../targets.ts";
import type { Input } from "../types/infer.ts";
import type { Type } from "../types/model.ts";
import { nameOf } from "../types/resolve.ts";

export interface Sample {
  /** As in native/include/sample_values.h: the type's name, with the arm's after it where there are several. */
  readonly name: string;
  /** As it is read. Of a union, only the arm in use. */
  value(target: Target): object;
  /** The same with null for the pointers that are followed, which `encode` has no memory for. */
  encodable(target: Target): object;
}

export interface Spec {
  readonly name: string;
  readonly type: Type;
  readonly samples: readonly Sample[];
  /** Why a target's compiler cannot declare it, if so. */
  absence(target: Target): string | undefined;
}

type Value<T> = Input<T> | ((target: Target) => Input<T>);
interface Given<T> {
  readonly arm?: string;
  readonly value: Value<T>;
  /** The members to replace for `encodable`. */
  readonly nulls?: object;
}

/** A spec with its samples. */
export function spec<T extends Type>(
  type: T,
  given: Given<T> | readonly Given<T>[],
  { name = nameOf(type), absence = () => undefined }: Partial<Pick<Spec, "name" | "absence">> = {},
): Spec {
  const samples = ([given].flat() as Given<T>[]).map(({ arm, value, nulls }): Sample => {
    const on = (target: Target): object =>
      typeof value === "function" ? (value as Sample["value"])(target) : (value as object);
    return { name: arm ? `${name}_${arm}` : name, value: on, encodable: (target) => ({ ...on(target), ...nulls }) };
  });
  return { name, type, samples, absence };
}

/** The options of a spec that needs a `feature` of GCC and clang. */
export function gnuOnly(feature: string): Pick<Spec, "absence"> {
  return { absence: ({ compiler }) => (compiler === "msvc" ? `MSVC has no ${feature}` : undefined) };
}
