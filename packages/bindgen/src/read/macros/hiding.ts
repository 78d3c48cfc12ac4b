// Macros that have the name of a function. C code that calls that name gets the macro, so the module must not give the
// function under it, unless the two do the same.
import { basename } from "node:path";
import type { Slot } from "../../model/bindings.ts";
import type { Entry } from "../catalog.ts";
import type { Context } from "../context.ts";
import type { Tables } from "../tables.ts";
import { type Definitions, type Expansion, mentionsParameter, placeholder } from "./definitions.ts";
import { closingOf, unwrapped } from "./words.ts";

/** The C standard and POSIX promise that a macro in these does what its function does. */
const standardHeader =
  /^(?:alloca|complex|ctype|fenv|inet|in|inttypes|libgen|math|pthread|setjmp|signal|stdio|stdlib|strings?|tgmath|time|unistd|wchar|wctype)\.h$/;

/** An argument without its parentheses, and without the casts that cannot change it: to a pointer, or to its own type. */
function uncast(words: readonly string[], spelling: string | undefined): string {
  const inner = unwrapped(words);
  const end = inner[0] === "(" ? closingOf(inner, 0) : -1;
  const cast = inner.slice(1, end).join(" ");
  const isArithmetic = /^(?:(?:un)?signed|char|short|int|long|float|double|_Bool|u?int\d+_t| )+$/.test(cast);
  const isHarmless = end >= 0 && !/[-+!~]/.test(cast) && (!isArithmetic || cast === spelling);
  return isHarmless ? uncast(inner.slice(end + 1), spelling) : inner.join(" ");
}

function argumentsIn(words: readonly string[], slots: readonly Slot[]): string[] {
  const all: string[][] = [[]];
  for (let at = 0; at < words.length; at = closingOf(words, at) + 1) {
    if (words[at] === ",") all.push([]);
    else all.at(-1)?.push(...words.slice(at, closingOf(words, at) + 1));
  }
  return words.length === 0 ? [] : all.map((it, index) => uncast(it, slots[index]?.spelling));
}

/** Whether the macro calls its function, and each call has the macro's own arguments and gives the macro's result. */
function passesThrough({ name, parameters = [], words }: Expansion, slots: readonly Slot[]): boolean {
  // A macro that checks an argument's type keeps the argument in a variable.
  const copies = new Map(
    Array.from(words.join(" ").matchAll(/(\w+) = [( ]*(\w+)[) ]* ;/g), ([, to, from]) => [to, from]),
  );
  const calls = words.flatMap((word, at) => (word === name ? at : []));
  const isPlain = (at: number): boolean => {
    const start = words.indexOf("(", at);
    const end = closingOf(words, start);
    const given = argumentsIn(words.slice(start + 1, end), slots).map((it) =>
      mentionsParameter(it) ? it : copies.get(it),
    );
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
  const entryOf = (name: string) => tables.functions.get(name) ?? tables.inlines.get(name);
  const macros = catalog.flatMap(({ kind, name, files }) => {
    if (kind !== "macro" || !entryOf(name)) return [];
    const { parameters, body } = definitions.of(name);
    const isSame = parameters
      ? [...files].some((file) => standardHeader.test(basename(file)))
      : unwrapped(body).join() === name;
    return isSame ? [] : { name, parameters };
  });
  const readable = macros.filter(({ name, parameters }) => parameters && !definitions.objectionTo(name));
  const expansions = new Map((readable.length > 0 ? definitions.expand(readable) : []).map((it) => [it?.name, it]));
  for (const { name, parameters } of macros) {
    // One that cannot be expanded is judged as it is written.
    const placed = (word: string): string =>
      parameters?.includes(word) ? placeholder(parameters.indexOf(word)) : word;
    const expansion = expansions.get(name) ?? { name, parameters, words: definitions.of(name).body.map(placed) };
    if (parameters && passesThrough(expansion, entryOf(name)?.parameters ?? [])) continue;
    const reason = `a macro of its name does something else, so the function itself is ${tables.rename(name)}`;
    at.skipped.push({ kind: "function", name, reason });
  }
}
