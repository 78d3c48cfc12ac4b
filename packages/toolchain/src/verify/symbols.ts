// Which of the header's declarations an entry of a table stands for.
import { bare } from "../dwarf/c-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import type { Declared, Header } from "./header.ts";

/** An entry's key, and the symbols that `dlopen` tries for it, in order. */
export interface Linked {
  readonly key: string;
  readonly symbols: readonly string[];
}

export interface Candidate extends Declared {
  readonly name: string;
  readonly symbol: string;
}

/** The name that a chain of macros makes of a name, as `#define mpz_add __gmpz_add` does. */
export function renamed(name: string, macros: Header["macros"], seen: readonly string[] = []): string {
  const macro = macros.get(name);
  const next = macro && !macro.takesArguments ? /^\(?\s*([\w$]+)\s*\)?$/.exec(macro.text)?.[1] : undefined;
  return next === undefined || seen.includes(next) ? name : renamed(next, macros, [...seen, name]);
}

/** The names in C that may declare an entry. Its key does where an asm label gives it another symbol. */
export const namesOf = ({ key, symbols }: Linked, macros: Header["macros"]): string[] => [
  ...new Set([key, renamed(key, macros), ...symbols]),
];

/** The names of the inline function that an entry of `inlines` may wrap. The shim's symbol tells it best. */
export const wrappedBy = ({ key, symbols }: Linked, macros: Header["macros"]): string[] => [
  ...symbols.flatMap((symbol) => /^offsetof_shim_(.+)/.exec(symbol)?.[1] ?? []),
  key,
  renamed(key, macros),
];

// glibc's __isoc99_sscanf and its like differ only in how they read a format.
const isSymbol = ({ symbol }: Candidate, wanted: string): boolean =>
  [symbol, symbol.replace(/^__isoc\d\d_/, "")].includes(wanted);

/** The declarations of the first of an entry's symbols that has any; else one of that name that has another symbol. */
export function declarationsFor(
  entry: Linked,
  wanted: "function" | "variable",
  { declared, macros }: Header,
): Candidate[] {
  const all = namesOf(entry, macros).flatMap((name) => {
    const it = declared.get(name);
    const isWanted = it && (bare(it.type).kind === "function") === (wanted === "function");
    return isWanted && it.symbol !== undefined ? [{ ...it, name, symbol: it.symbol }] : [];
  });
  const bySymbol = entry.symbols
    .map((symbol) => all.filter((it) => isSymbol(it, symbol)))
    .find(({ length }) => length > 0);
  return bySymbol ?? all.filter(({ name }) => entry.symbols.includes(name)).slice(0, 1);
}

/** Compares the symbol that `dlopen` would take with the one that C code would. */
export function compareSymbol({ key, symbols }: Linked, found: Candidate, path: string, at: Comparison): void {
  if (!symbols.some((symbol) => isSymbol(found, symbol))) {
    const cure = `the header redirects it to another version: give symbol: ${JSON.stringify(found.symbol)}`;
    differ(at, path, "symbol", [found.symbol, found.name], cure);
    return;
  }
  const name = renamed(key, at.header.macros);
  const meant = name === key ? undefined : at.header.declared.get(name)?.symbol;
  if (meant === undefined || meant === found.symbol) return;
  // A module may choose among the versions of one function, as with CreateFileW or _stat64.
  if (found.symbol.includes(key)) at.notes.push(`in C, ${key} is a macro for ${meant}`);
  else
    differ(
      at,
      path,
      "symbol",
      [meant, found.symbol],
      `in C, ${key} is a macro for ${name}: give symbol: ${JSON.stringify(meant)}`,
    );
}
