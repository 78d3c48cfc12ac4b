// The entries of the tables that `dlopen` takes. They are here because `verify` must read them by the same rules.
import { callRules } from "./call-options.ts";
import { type Rule, rules } from "./define.ts";
import { prototypeRules } from "./functions.ts";

/** The options of a function's entry. */
export const signatureRules: Readonly<Record<string, Rule>> = {
  ...prototypeRules,
  symbol: rules.text,
  optional: rules.flag,
  lazy: rules.flag,
  charset: ['"ansi" or "unicode"', (value) => value === "ansi" || value === "unicode"],
  ...callRules,
  macro: rules.text,
};

/** The options of a variable's entry that is more than its type. */
export const variableRules: Readonly<Record<string, Rule>> = {
  type: rules.type,
  symbol: rules.text,
  readonly: rules.flag,
  optional: rules.flag,
};

/** The names under which a function may be exported, in the order in which .NET tries them. */
export function spellingsOf(key: string, options: { readonly symbol?: string; readonly charset?: string }): string[] {
  const { symbol = key, charset } = options;
  return charset === "unicode" ? [`${symbol}W`, symbol] : charset === "ansi" ? [symbol, `${symbol}A`] : [symbol];
}
