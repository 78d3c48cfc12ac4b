// The checks that every factory makes, so that a description which exists is well formed.
import { limits } from "../limits.ts";
import { show } from "../show.ts";
import type { Description, Type } from "./model.ts";

type Fields<D> = D extends Description ? Omit<D, "depth"> : never;

/** Whether a value is a type made by `c`. */
export function isType(value: unknown): value is Type {
  const type = value as Partial<Type> | null | undefined;
  return typeof type?.kind === "string" && typeof type.depth === "number" && Object.isSealed(type);
}

/** Freezes a description that contains `parts`. The factory's signature says which values it stands for. */
export function define<Result>(fields: Fields<Description>, parts: readonly Type[] = []): Result {
  if (fields.kind !== "fn" && parts.some((part) => part["~kept"]))
    throw new TypeError("c.kept marks a whole parameter, with all that it points to: put it around the other types");
  const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
  if (depth > limits.nestingDepth) {
    const name = "name" in fields ? fields.name : fields.kind;
    throw new RangeError(`${name}: types nest deeper than the limit of ${limits.nestingDepth}`);
  }
  return Object.freeze(Object.assign(fields, { depth })) as Result;
}

export function expectType(value: unknown, place: string): Type {
  if (isType(value)) return value;
  const cure =
    value === undefined ? ": is its name misspelt? A type that is defined later goes behind c.ptr(() => T)" : "";
  throw new TypeError(`${place}: expected a C type such as c.int, got ${show(value)}${cure}`);
}

export function expectName(name: unknown, factory: string): string {
  if (typeof name === "string" && name !== "") return name;
  throw new TypeError(`${factory}: expected a name as the first argument, got ${show(name)}`);
}

/** A C identifier. It is kept as text, since an engine takes a millisecond to read each such pattern. */
export const IDENTIFIER = "[\\p{ID_Start}_$][\\p{ID_Continue}$]*";

const isIdentifier = (name: string): boolean =>
  /^[A-Za-z_$][\w$]*$/.test(name) || new RegExp(`^${IDENTIFIER}$`, "u").test(name);

/** Member and enumerator names are C identifiers. That also keeps their order: JavaScript sorts numeric keys. */
function expectIdentifier(name: string, owner: string): void {
  if (name !== "__proto__" && isIdentifier(name)) return;
  throw new TypeError(`${owner}: ${show(name)} cannot be a name here: use a C identifier other than __proto__`);
}

/** The entries of a table of members or enumerators. */
export function expectTable(table: unknown, owner: string): [string, unknown][] {
  if (typeof table !== "object" || table === null || Array.isArray(table)) {
    throw new TypeError(`${owner}: expected an object of names, got ${show(table)}`);
  }
  // In a literal, `__proto__: c.int` sets the prototype, and the member would vanish.
  const parent = Object.getPrototypeOf(table);
  if (isType(parent) || parent?.kind === "member") expectIdentifier("__proto__", owner);
  const entries = Object.entries(table);
  if (entries.length > limits.members) {
    throw new RangeError(`${owner}: ${entries.length} names are more than the limit of ${limits.members}`);
  }
  for (const [name] of entries) expectIdentifier(name, owner);
  return entries;
}

/** What an option must be, in words, and the test for it. */
export type Rule = readonly [expected: string, test: (value: unknown) => boolean];

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

export const rules = {
  flag: ["true or false", (value) => typeof value === "boolean"],
  count: ["a whole number from 0", isCount],
  alignment: ["a power of two", (value) => isCount(value) && value <= 2 ** 30 && value > 0 && !(value & (value - 1))],
  text: ["a string", (value) => typeof value === "string" && value !== ""],
  type: ["a C type", isType],
  types: ["an array of C types", Array.isArray],
  function: ["a function", (value) => typeof value === "function"],
} as const satisfies Record<string, Rule>;

/** Checks options against their rules. An unknown option is taken for a typo. */
export function expectOptions(options: unknown, allowed: Readonly<Record<string, Rule>>, place: string): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${place}: expected an object of options, got ${show(options)}`);
  }
  for (const key of Object.keys(options)) {
    const rule = Object.hasOwn(allowed, key) ? allowed[key] : undefined;
    if (!rule) throw new TypeError(`${place}: unknown option ${show(key)}: use ${Object.keys(allowed).join(", ")}`);
    const value = (options as Record<string, unknown>)[key];
    // A type that is undefined is a misspelt name, such as c.int32, and not a wish for the default.
    if ((value !== undefined || key === "returns") && !rule[1](value)) {
      throw new TypeError(`${place}: ${key} must be ${rule[0]}, got ${show(value)}`);
    }
  }
}
