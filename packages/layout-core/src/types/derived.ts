// Types that stand for another type: under a name, with another value, or by target.

import { show } from "../show.ts";
import { chooserOf, type TargetTable } from "../target-table.ts";
import type { Target } from "../targets.ts";
import { define, expectName, expectOptions, expectTable, expectType, rules } from "./define.ts";
import type { EnumValue } from "./enum-value.ts";
import type { DeclaredInput, Infer, Input } from "./infer.ts";
import type { Type } from "./model.ts";
import { toSafeNumber, unchanged } from "./safe-number.ts";
import type { CountArgOf, TraitsOf } from "./traits.ts";

export interface Enum<V, Value> extends Type<Value, Value | number> {
  /** The constants, by name. */
  readonly values: V;
}

/**
 * An enum. It is a `number`, unless its base is wide or a value needs more than 32 bits (compute that as a bigint).
 *
 * Any integer that fits may be stored, whether or not it is one of the constants.
 */
export function enumType<const V extends Record<string, number | bigint>, Base extends Type | undefined = undefined>(
  name: string,
  values: V,
  options: { readonly base?: Base; readonly packed?: boolean } = {},
): Enum<V, Base extends Type ? Infer<Base> : EnumValue<V[keyof V]>> {
  expectName(name, "c.enum");
  expectOptions(options, { base: rules.type, packed: rules.flag }, name);
  for (const [key, value] of expectTable(values, name)) {
    if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
      throw new TypeError(`${name}.${key}: expected a safe integer or a bigint, got ${show(value)}`);
    }
  }
  const { base, packed = false } = options;
  return define({ kind: "enum", name, values: Object.freeze({ ...values }), base, packed }, base ? [base] : []);
}

/** What a type keeps of `T` when it only stands for it. */
export type Alias<T> = T extends { readonly kind: "fn" | "converted" | "chars" | "tagged" | "void" }
  ? T
  : keyof T extends keyof Type
    ? T
    : Type<Infer<T>, DeclaredInput<T>, TraitsOf<T>>;

/** Another name for a type, with an alignment of its own if given. */
export function typedef<T extends Type>(name: string, type: T, options: { readonly align?: number } = {}): Alias<T> {
  expectName(name, "c.typedef");
  expectType(type, name);
  expectOptions(options, { align: rules.alignment }, name);
  return define({ kind: "typedef", name, type, align: options.align }, [type]);
}

export interface Converted<Out, In = Out, CountArg = never> extends Type<Out, In> {
  /** For the type checker only. */
  readonly "~countArg"?: CountArg;
  readonly kind: "converted";
}
export interface Conversion<T, Out, In> {
  read(stored: Infer<T>): Out;
  write(value: In): Input<T>;
  /** The value is the same bits under another JavaScript type, so the type stays blittable. */
  readonly keepsBits?: boolean;
}

/** The bytes of `type` with a JavaScript value of your own. What `read` or `write` throws is given its path. */
export function convert<T extends Type, Out, In = Out>(
  type: T,
  conversion: Conversion<T, Out, In>,
): Converted<Out, In, CountArgOf<T>> {
  expectType(type, "c.convert");
  const { read, write, keepsBits = false } = (conversion ?? {}) as Conversion<Type, unknown, unknown>;
  if (typeof read !== "function" || typeof write !== "function") {
    throw new TypeError(`c.convert: expected { read, write } functions, got ${show(conversion)}`);
  }
  return define({ kind: "converted", type, read, write, keepsBits }, [type]);
}

/** A wide integer that is read as a `number`. It throws rather than round. */
export function asNumber(type: Type<bigint, bigint | number>): Converted<number, number | bigint> {
  return convert(expectType(type, "c.asNumber"), {
    read: toSafeNumber,
    write: unchanged,
    keepsBits: true,
  });
}

/**
 * One definition for a type that differs by target: a function of the target, or a table whose keys are tried in
 * the order target name, operating system, architecture, `default`. A key may list several: `"linux, darwin"`.
 */
export function perTarget<T extends Type>(choose: (target: Target) => T): Alias<T>;
export function perTarget<Table extends TargetTable<Type>>(table: Table): Alias<Table[keyof Table]>;
export function perTarget(choice: ((target: Target) => Type) | TargetTable<Type>): Type {
  if (typeof choice !== "function")
    expectOptions(choice, Object.fromEntries(Object.keys(choice ?? {}).map((key) => [key, rules.type])), "c.perTarget");
  const pick = typeof choice === "function" ? choice : chooserOf<Type>(choice, "c.perTarget");
  const choose = (target: Target): Type => {
    const type = pick(target);
    if (type === undefined) throw new TypeError(`c.perTarget: no type is given for ${target.name}`);
    return expectType(type, `c.perTarget on ${target.name}`);
  };
  return define({ kind: "perTarget", choose });
}
