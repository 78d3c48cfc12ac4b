// Macros that have the name of a function. C code that calls that name gets the macro, so the module must not give the
// function under it, unless the two do the same.
import { basename } from "node:path";
import type { Entry } from "../catalog.ts";
import type { Context } from "../context.ts";
import type { Tables } from "../tables.ts";
import { type Definitions, type Expansion, mentionsParameter, placeholder } from "./definitions.ts";
import { closingOf, unwrapped } from "./words.ts";

/** The C standard and POSIX promise that a macro in these does what its function does. */
const standardHeader =
  /^(?:alloca|complex|ctype|fenv|inet|in|inttypes|libgen|math|pthread|setjmp|signal|stdio|stdlib|strings?|tgmath|time|unistd|wchar|wctype)\.h$/;

/** An argument without the casts and parentheses around it. */
function uncast(words: readonly string[]): string {
  const inner = unwrapped(words);
  const end = inner[0] === "(" ? closingOf(inner, 0) : -1;
  return end >= 0 && !inner.slice(0, end).some((word) => /^[-+!~]$/.test(word))
    ? uncast(inner.slice(end + 1))
    : inner.join(" ");
}

function argumentsIn(words: readonly string[]): string[] {
  const all: string[][] = [[]];
  for (let at = 0; at < words.length; at = closingOf(words, at) + 1) {
    if (words[at] === ",") all.push([]);
    else all.at(-1)?.push(...words.slice(at, closingOf(words, at) + 1));
  }
  return words.length === 0 ? [] : all.map(uncast);
}

/** Whether the macro calls its function, and each call has the macro's own arguments and gives the macro's result. */
function passesThrough({ name, parameters = [], words }: Expansion): boolean {
  // A macro that checks an argument's type keeps the argument in a variable.
  const copies = new Map(
    Array.from(words.join(" ").matchAll(/(\w+) = [( ]*(\w+)[) ]* ;/g), ([, to, from]) => [to, from]),
  );
  const calls = words.flatMap((word, at) => (word === name ? at : []));
  const isPlain = (at: number): boolean => {
    const start = words.indexOf("(", at);
    const end = closingOf(words, start);
    const given = argumentsIn(words.slice(start + 1, end)).map((it) => (mentionsParameter(it) ? it : copies.get(it)));
    const [before, after] = [
      words.slice(0, at).findLast((it) => it !== "("),
      words.slice(end).find((it) => it !== ")"),
    ];
    const isResult = /^[)?:;,{}]?$/.test(before ?? "") && /^[:;]?$/.test(after ?? "");
    return isResult && given.join() === parameters.map((_, index) => placeholder(index)).join();
  };
  return calls.length > 0 && calls.every(isPlain);
}

/** Gives each function that a macro hides the name `name_function`. The macro is then translated, or skipped. */
export function setHiddenAside(catalog: readonly Entry[], definitions: Definitions, tables: Tables, at: Context): void {
  const macros = catalog.flatMap(({ kind, name, files }) => {
    const isOfFunction = kind === "macro" && (tables.functions.has(name) || tables.inlines.has(name));
    const parameters = isOfFunction ? definitions.of(name).parameters : undefined;
    return parameters && ![...files].some((file) => standardHeader.test(basename(file))) ? { name, parameters } : [];
  });
  const readable = macros.filter(({ name }) => !definitions.objectionTo(name));
  const expansions = new Map((readable.length > 0 ? definitions.expand(readable) : []).map((it) => [it?.name, it]));
  for (const { name, parameters } of macros) {
    // One that cannot be expanded is judged as it is written.
    const placed = (word: string): string => (parameters.includes(word) ? placeholder(parameters.indexOf(word)) : word);
    if (passesThrough(expansions.get(name) ?? { name, parameters, words: definitions.of(name).body.map(placed) }))
      continue;
    const reason = `a macro of its name does something else, so the function itself is ${tables.rename(name)}`;
    at.skipped.push({ kind: "function", name, reason });
  }
}
