// The entries of the tables that `dlopen` takes. They are here because `verify` must read them by the same rules.

import type { Target, TargetName } from "../targets.ts";
import { callRules } from "./call-options.ts";
import { type Rule, rules } from "./define.ts";
import { prototypeRules } from "./functions.ts";

const targetList: Rule = ["an array of targets", Array.isArray];

/** How `verify`, which may be another copy of this code, reads a module that `offsetof import` wrote. */
export interface ImportedView {
  readonly targets: readonly TargetName[];
  /** The module's exports as they are on a target. */
  on(module: object, target: Target): object;
}
/** Where the module's `functions` has its {@link ImportedView}. */
export const importedKey: unique symbol = Symbol.for("offsetof.imported");

/** The options of a function's entry. */
export const signatureRules: Readonly<Record<string, Rule>> = {
  ...prototypeRules,
  symbol: rules.text,
  optional: rules.flag,
  lazy: rules.flag,
  charset: ['"ansi" or "unicode"', (value) => value === "ansi" || value === "unicode"],
  ...callRules,
  macro: rules.text,
  targets: targetList,
};

/** The options of a variable's entry that is more than its type. */
export const variableRules: Readonly<Record<string, Rule>> = {
  type: rules.type,
  symbol: rules.text,
  readonly: rules.flag,
  optional: rules.flag,
  targets: targetList,
};

/** The names under which a function may be exported, in the order in which .NET tries them. */
export function spellingsOf(key: string, options: { readonly symbol?: string; readonly charset?: string }): string[] {
  const { symbol = key, charset } = options;
  return charset === "unicode" ? [`${symbol}W`, symbol] : charset === "ansi" ? [symbol, `${symbol}A`] : [symbol];
}
