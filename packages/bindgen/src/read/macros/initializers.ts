// Macros that initialise a record, such as GIT_DIFF_OPTIONS_INIT. clang is asked for each member's value.
import { c, decode, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { RecordType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { type ConstantValue, type Initializer, Unsupported } from "../../model/bindings.ts";
import { isByte, pointeeIn } from "../../model/pointees.ts";
import { orReason } from "../../model/unsupported.ts";
import type { Entry } from "../catalog.ts";
import type { Context } from "../context.ts";
import { declaredType } from "../declarations.ts";
import { evaluate } from "../evaluate.ts";
import type { Expansion } from "./definitions.ts";
import { closingOf, unwrapped } from "./words.ts";

/** Gives the value of an expression, or undefined while that has yet to be asked. */
type Ask = (expression: string) => ConstantValue | undefined;

const mostValues = 4096;

/** The words of `T` in `(T){ … }`, none for `{ … }`, and undefined for a macro that is neither. */
export function initializedType({ words: given, parameters }: Expansion): readonly string[] | undefined {
  const words = unwrapped(given);
  const start = words[0] === "(" ? closingOf(words, 0) + 1 : 0;
  const isList = words[start] === "{" && closingOf(words, start) === words.length - 1 && !words.includes(";");
  return isList && !parameters ? words.slice(1, Math.max(start - 1, 0)) : undefined;
}

const wordsOf = (name: string): string[] =>
  name
    .replace(/_t$/, "")
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .match(/[^_]+/g) ?? [];

/** A list does not say what it initialises, so this takes the type whose name is most of the macro's. */
function namesakeOf(macro: string, types: readonly Entry[]): Entry | undefined {
  const words = wordsOf(macro);
  const lengthInMacro = ({ name }: Entry): number => {
    const own = wordsOf(name);
    const rest = words.filter((word) => !own.includes(word));
    const isSpelt = words.join("").startsWith(own.join("")) || own.every((word) => words.includes(word));
    return isSpelt && (rest.length < words.length || own.length === 1) ? own.join("").length : 0;
  };
  const ranked = types.map((entry) => ({ entry, length: lengthInMacro(entry) })).filter(({ length }) => length > 0);
  return ranked.sort((a, b) => b.length - a.length || b.entry.kind.length - a.entry.kind.length)[0]?.entry;
}

function recordValue(record: RecordType, path: string, ask: Ask, target: Target): object | undefined {
  const members = record.members.filter(({ anonymous, bits }) => !(anonymous && bits !== undefined));
  const parts = members.map(({ name, type, anonymous }) => {
    const value = valueAt(type, anonymous ? path : `${path}.${name}`, ask, target);
    return value === undefined ? undefined : anonymous ? (value as object) : { [name]: value };
  });
  // clang gives a value only for the member of a union that was initialised.
  if (record.kind === "union") return parts.find(Boolean);
  return parts.includes(undefined) ? undefined : Object.assign({}, ...parts);
}

/** The text of a literal, which has `length` bytes with its NUL. */
function textAt(path: string, length: number, ask: Ask): string | undefined {
  const units = Array.from({ length }, (_, index) => ask(`(int)${path}[${index}]`));
  return units.includes(undefined) ? undefined : decode(c.chars(length), Uint8Array.from(units as number[]));
}

function valueAt(type: Type, path: string, ask: Ask, target: Target): unknown {
  const stored = storageOf(type, target);
  const scalar = scalarOf(stored, target);
  if (scalar) {
    const value = ask(`+${path}`) ?? undefined;
    if (value === undefined) return undefined;
    return scalar.class === "bool" ? value !== 0 : scalar.wide ? BigInt(value) : Number(value);
  }
  if ("members" in stored) return recordValue(stored, path, ask, target);
  if (stored.kind === "array") {
    const length = typeof stored.length === "number" ? stored.length : 0;
    if (length > mostValues) throw new Unsupported(`it has more than ${mostValues} values`);
    const items = Array.from({ length }, (_, index) => valueAt(stored.element, `${path}[${index}]`, ask, target));
    return items.includes(undefined) ? undefined : items;
  }
  const address = ask(`(__UINTPTR_TYPE__)${path}`) ?? undefined;
  if (address !== undefined) return BigInt(address) || null;
  const length = isByte(pointeeIn(type, target) ?? c.void, target) && ask(`__builtin_strlen((const char *)${path})`);
  return typeof length === "number" ? textAt(path, length + 1, ask) : undefined;
}

/** What clang only warns of, and which shows that a list is meant for another type. */
const strictness = [
  "excess-initializers",
  "int-conversion",
  "many-braces-around-scalar-init",
  "literal-conversion",
].map((name) => `#pragma clang diagnostic error "-W${name}"`);

function recordFor(macro: Expansion, types: readonly Entry[], at: Context): { spelling: string; type: Type } {
  const [name, keyword] = (initializedType(macro) ?? []).filter((word) => word !== "const").reverse();
  const entry = name
    ? types.find((it) => it.name === name && (it.kind === "tag") === Boolean(keyword))
    : namesakeOf(macro.name, types);
  const type = entry && declaredType(entry.cursor, entry.name, at);
  if (!type || !("members" in storageOf(type, at.target)))
    throw new Unsupported("it is an initialiser, and its name does not say of which record");
  return { type, spelling: at.clang.spellingOf(at.clang.api.clang_getCursorType(entry.cursor)) };
}

/** Each macro's value, or why it has none. `types` are the headers' tags and typedefs. */
export function readInitializers(
  macros: readonly Expansion[],
  types: readonly Entry[],
  at: Context,
): (Omit<Initializer, "comment"> | Unsupported)[] {
  const answers = new Map<string, ConstantValue | undefined>();
  const records = macros.map((macro) => orReason(() => recordFor(macro, types, at)));
  // The first round finds the questions, and the second those about text, whose length it has learnt.
  for (;;) {
    const [prelude, open] = [[...strictness], new Set<string>()];
    const ask: Ask = (expression) => (answers.has(expression) ? answers.get(expression) : void open.add(expression));
    const results = records.map((record, index) => {
      if (record instanceof Unsupported) return record;
      const [{ type, spelling }, { name }] = [record, macros[index] as Expansion];
      const variable = `offsetof_initial${index}`;
      prelude.push(`static const ${spelling} ${variable} = ${name};`);
      return orReason(() => {
        const value = valueAt(type, variable, ask, at.target);
        if (value !== undefined) return { name, type, spelling, value };
        throw new Unsupported(`it does not initialise ${spelling} with numbers and text alone`);
      });
    });
    if (open.size === 0) return results;
    const questions = [...open];
    const given = evaluate(at, questions, prelude);
    for (const [index, question] of questions.entries()) answers.set(question, given[index]?.value);
  }
}
