// `c.kept`: a parameter that C goes on using after the call.
import { expectOptions, expectType, type Rule, rules } from "./define.ts";
import type { KeptBy, Type } from "./model.ts";

const isArg = (by: object): boolean => Object.keys(by).join() === "arg" && rules.count[1](Reflect.get(by, "arg"));

const byRule: Rule = [
  '{ arg: n }, "result" or "this"',
  (by) => by === "result" || by === "this" || (typeof by === "object" && by !== null && isArg(by)),
];

/**
 * Marks a parameter that C keeps. The string, record, buffer, function or handle that is passed lasts until its keeper
 * ends: the handle or Block that `by` names, or else the library. `"this"` is the object of a method.
 *
 * - Closing a kept handle, or freeing a kept Block, takes effect when its keeper ends.
 * - A kept function may be called from any thread.
 * - A kept `c.inout` or `c.out` record keeps its address, and later calls with the same object pass that address.
 * - A borrowed handle or a raw pointer never says when it ends, so what it keeps lasts until the library closes.
 */
export function kept<T extends Type>(type: T, options: { readonly by?: Exclude<KeptBy, "library"> } = {}): T {
  expectType(type, "c.kept");
  expectOptions(options, { by: byRule }, "c.kept");
  const { by = "library" } = options;
  // A copy of the type, and no wrapper around it, so that all else sees the parameter as it is without the mark.
  return Object.freeze({
    ...type,
    "~kept": { by: typeof by === "object" ? { ...by } : by, type: type["~kept"]?.type ?? type },
  });
}
