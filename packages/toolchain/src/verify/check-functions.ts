// The exported `functions` table.
import { show } from "@offsetof/layout-core/show";
import { expectType } from "@offsetof/layout-core/types/define";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { bare } from "../dwarf/c-type.ts";
import { comparePrototype } from "./compare-prototype.ts";
import { type Comparison, differ } from "./comparison.ts";
import { concluded, type Finding } from "./findings.ts";
import type { Header } from "./header.ts";
import { nearName } from "./near-name.ts";
import type { TableEntry } from "./tables.ts";

/** What verifying needs of a signature for `dlopen`. */
interface Signature extends Prototype {
  readonly symbol?: string;
  readonly charset?: "ansi" | "unicode";
  readonly optional?: boolean;
}

export interface FunctionSubject extends Signature {
  readonly key: string;
  readonly table: string | undefined;
  /** The symbols that `dlopen` tries, in order. */
  readonly symbols: readonly string[];
}

/** Throws if the entry is no signature. */
export function functionSubject({ key, signature: entry, table }: TableEntry): FunctionSubject {
  const { args = [], returns, variadic = [], symbol = key, charset } = (entry ?? {}) as Signature;
  const isObject = typeof entry === "object" && entry !== null && !Array.isArray(entry);
  if (!isObject || !Array.isArray(args) || !Array.isArray(variadic) || typeof symbol !== "string") {
    throw new TypeError(`functions.${key}: expected a signature { args, returns }, got ${show(entry)}`);
  }
  for (const [index, type] of [...args, ...variadic].entries()) expectType(type, `${key} args[${index}]`);
  if (returns !== undefined) expectType(returns, `${key} result`);
  const symbols =
    charset === "unicode" ? [`${symbol}W`, symbol] : charset === "ansi" ? [symbol, `${symbol}A`] : [symbol];
  return { ...(entry as Signature), key, table, symbols };
}

/** The names in C that may declare a function. Its key does where an asm label gives it another symbol. */
export const namesOfFunction = ({ key, symbols }: FunctionSubject): string[] => [...symbols, key];

/** Why the header has no function for a symbol, and the cure. */
function absence(symbol: string, { macros, functions, words }: Header): [string, string] {
  const declared = functions.get(symbol);
  const macro = macros.get(symbol);
  if (declared && bare(declared.type).kind !== "function") return ["a variable", "read it through lib.addressOf"];
  if (declared) return ["a static function", "no library exports it: write it in JavaScript"];
  if (macro && !macro.takesArguments && words.has(macro.text)) {
    return [`a macro for ${macro.text}`, `give symbol: ${JSON.stringify(macro.text)}`];
  }
  if (macro) return ["a macro", `no library exports it: bind what it calls, in ${show(macro.text)}`];
  if (words.has(`${symbol}W`)) return ["no such function", `give charset: "unicode" for ${symbol}W`];
  const near = nearName(symbol, words);
  if (near) return ["no such function", `the header has ${near}: is that meant?`];
  return ["no such function", "mend its spelling, add the header or the -D that declares it, or give optional: true"];
}

export function checkFunction(subject: FunctionSubject, at: Comparison): Finding {
  const { key, table, symbols, optional } = subject;
  const title = table === undefined ? key : `${table}.${key}`;
  const candidates = namesOfFunction(subject).flatMap((name) => {
    const declared = at.header.functions.get(name);
    const type = declared && bare(declared.type);
    return type?.kind === "function" && declared?.symbol ? [{ name, type, symbol: declared.symbol }] : [];
  });
  const found =
    candidates.find(({ symbol }) => symbols.includes(symbol)) ?? candidates.find(({ name }) => symbols.includes(name));
  if (!found) {
    const [inC, cure] = absence(symbols[0] ?? key, at.header);
    const excuse = optional ? "it is optional" : table !== undefined && "its table may be for another header";
    if (excuse) return { suite: "functions", name: title, status: "not-run", reason: `${excuse}, and C has ${inC}` };
    differ(at, key, "not in the header", [inC, `the symbol ${symbols.join(" or ")}`], cure);
    return concluded("functions", key, at);
  }
  // glibc's __isoc99_sscanf and its like differ only in how they read a format.
  if (!symbols.includes(found.symbol.replace(/^__isoc\d\d_/, "")) && !symbols.includes(found.symbol)) {
    const cure = `the header redirects it to another version: give symbol: ${JSON.stringify(found.symbol)}`;
    differ(at, key, "symbol", [found.symbol, found.name], cure);
  }
  comparePrototype(subject, found.type, key, at);
  const { returns, spelling } = found.type;
  const declaration = `${returns.spelling} ${found.name}${spelling.slice(returns.spelling.length + 1)};`.replace(
    "* ",
    "*",
  );
  return { ...concluded("functions", title, at), declaration };
}
