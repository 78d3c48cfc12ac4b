// Windows' handles. Many are constants or come from code that knows them as numbers, so a bigint passes for one too.
import { define, expectName, expectOptions, type Rule, rules } from "@offsetof/layout-core/types/define";
import type { Handle } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { handleValue } from "@offsetof/layout-core/win32/handle-value";
import type { WideHandleType } from "../../pointers/handle-codec.ts";

export interface DeclaredHandleOptions<Others extends string> {
  /** A value besides NULL that reads as `null`. */
  readonly invalid?: bigint;
  /** The other kinds of handle that pass for this one. `"*"` is any. */
  readonly takes?: readonly Others[];
}

const optionRules: Record<keyof DeclaredHandleOptions<string>, Rule> = {
  invalid: ["a bigint", (value) => typeof value === "bigint"],
  takes: ["a list of names", (value) => Array.isArray(value) && value.every(rules.text[1])],
};

/**
 * A `c.handle` as Windows has them. It also takes a `bigint`, such as `HKEY_CURRENT_USER`. As a `c.owned` parameter it
 * takes a borrowed handle too, so that `CloseHandle` closes any.
 */
export function declareHandle<const Name extends string, const Others extends string = never>(
  name: Name,
  options: DeclaredHandleOptions<Others> = {},
): Type<Handle<Name> | null, Handle<"*" extends Others ? string : Name | Others> | bigint | null> {
  expectName(name, "declareHandle");
  expectOptions(options, optionRules, name);
  const takes: readonly string[] = options.takes ?? [];
  const wide: WideHandleType = {
    takes: (kind) => takes.includes(kind) || takes.includes("*"),
    rawValueOf: (value) => handleValue(value, 64),
  };
  return define({ kind: "handle", name, close: undefined, invalid: options.invalid, ...wide });
}
