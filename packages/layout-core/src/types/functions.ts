// Function pointers.
import { type CallOptions, callRules, expectOneCapture } from "./call-options.ts";
import { define, expectOptions, expectTable, expectType, type Rule, rules } from "./define.ts";
import type { CallbackOf, Callee, Caller } from "./infer.ts";
import type { FunctionType, Prototype, Siblings, Type } from "./model.ts";
import { voidType } from "./pointers.ts";

export const prototypeRules: Readonly<Record<keyof Prototype, Rule>> = {
  args: rules.types,
  returns: rules.type,
  variadic: rules.types,
};

export interface Fn<P extends Prototype>
  extends Type<Caller<P> | null, Callee<P> | CallbackOf<Callee<P>> | bigint | null> {
  readonly kind: "fn";
  /** For the type checker only. */
  readonly "~prototype"?: P;
}

/**
 * A member of a struct whose signature calls other function pointers of that struct, to free or to word an error.
 * `siblings` gives their signatures by their members' names, and `signatureFor` gets those of the table that was read.
 */
export function fn<const S extends Readonly<Record<string, Prototype>>, const P extends Prototype & CallOptions>(
  siblings: S,
  signatureFor: (table: { readonly [Name in keyof S]: Caller<S[Name]> }) => P,
): Fn<P>;
/**
 * A function pointer. One that is read from C is called with the signature's `check`, `async`, `errno` and `win32Error`.
 *
 * When a callback has a `c.inout` parameter, only its changes are written back, in place, so C's pointers stay as they
 * were. Growing an array there without its count is refused. A callback that does input or output may change `errno`,
 * as any C function may.
 */
export function fn<const P extends Prototype & CallOptions>(signature: P): Fn<P>;
export function fn(given: object, signatureFor?: (table: never) => Prototype): Type {
  if (!signatureFor) return functionType(given);
  const entries = expectTable(given, "c.fn").map(([name, it]) => [name, functionType(it as Prototype)] as const);
  const typeFor: Siblings["typeFor"] = (table) => functionType(signatureFor(table as never));
  const unread = typeFor(Object.fromEntries(entries.map(([name]) => [name, () => refuseSibling(name)])));
  return Object.freeze({ ...unread, siblings: { types: entries, typeFor } });
}

function refuseSibling(name: string): never {
  throw new TypeError(
    `c.fn: ${name} can be called only by a function pointer that was read from a struct which has both`,
  );
}

function functionType(signature: Prototype & CallOptions): FunctionType {
  expectOptions(signature, { ...prototypeRules, ...callRules }, "c.fn");
  expectOneCapture(signature, "c.fn");
  const list = (types: readonly Type[], key: string): readonly Type[] =>
    Object.freeze(Array.from(types, (type, index) => expectType(type, `c.fn: ${key}[${index}]`)));
  const args = list(signature.args ?? [], "args");
  const variadic = signature.variadic && list(signature.variadic, "variadic");
  const returns = signature.returns ?? voidType;
  return define({ ...signature, kind: "fn", args, returns, variadic }, [...args, ...(variadic ?? []), returns]);
}
