// The types that C holds as one pointer.
import { show } from "../show.ts";
import { define, expectName, expectOptions, expectType, isType, type Rule, rules } from "./define.ts";
import type {
  Addressed,
  AddressInput,
  ArrayInput,
  DeclaredInput,
  Handle,
  Infer,
  InPlace,
  IsBoxed,
  Updated,
} from "./infer.ts";
import type { Allocator, ConvertedType, Encoding, PointerType, Type } from "./model.ts";
import { array, type LengthLike } from "./sequences.ts";
import type { CountArgOf, Identity, Named, Tied, TraitsOf } from "./traits.ts";
import type { Holding, Pointer, TypedArray } from "./typed-pointers.ts";

export interface Void extends Type<undefined> {
  readonly kind: "void";
}
/** No value: the result of a function that returns nothing. */
export const voidType: Void = define({ kind: "void" });

/** `void *`: read as a `bigint` or `null`. A `Block`, a `Callback` or a typed array may be written too. */
export const address: Type<bigint | null, AddressInput> = define({ kind: "address" });

/** An incomplete type such as `FILE`. Only `c.pointer` and `c.ref` can point to it. */
export function opaque<Name extends string>(name: Name): Type<never, never, { name: Name }> {
  return define({ kind: "opaque", name: expectName(name, "c.opaque") });
}

/** Gives a pointee that may be defined later, and checks it when it is first needed. */
export function pointee(to: Type | (() => Type), place: string): () => Type {
  let known = typeof to === "function" ? undefined : expectType(to, place);
  return () => {
    known ??= expectType((to as () => Type)(), place);
    return known;
  };
}

/** `T *` that is never followed or copied: a `c.address` that refuses memory too small for a `T`. */
export function ref(to: Type | (() => Type)): Type<bigint | null, AddressInput> {
  return define({ kind: "address", to: pointee(to, "c.ref") }, isType(to) ? [to] : []);
}

export type CodeUnit = Type<number, number, { name: "8-bit integer" | "16-bit integer" | "32-bit integer" }>;
/** Text that is encoded already, or lies in native memory. */
export type EncodedText = Uint8Array | Uint16Array | Int32Array | Uint32Array | Pointer<CodeUnit> | Holding<CodeUnit>;

/**
 * A pointer to NUL-terminated text in any encoding. With `prefixed`, its size stands before it, as in a `BSTR`.
 * With `bytes`, it also takes text that is encoded already: a typed array of its bytes or its units, a Block or a pointer.
 *
 * A typed array with no NUL in it is copied, and the copy gets one.
 */
export function text<TakesBytes extends boolean = false>(
  encoding: Encoding,
  options: { readonly prefixed?: boolean; readonly bytes?: TakesBytes } = {},
): Type<string | null, string | null | (TakesBytes extends true ? EncodedText : never)> {
  expectName(encoding, "c.text");
  expectOptions(options, { prefixed: rules.flag, bytes: rules.flag }, "c.text");
  const { prefixed = false, bytes } = options;
  if (prefixed && bytes) throw new TypeError("c.text: prefixed text cannot be given as bytes");
  return define({ kind: "string", encoding, prefixed, ...(bytes && { bytes }) });
}

/** `char *` in UTF-8. */
export const string: Type<string | null> = text("utf8");
/** `char16_t *` in UTF-16. */
export const string16: Type<string | null> = text("utf16");
/** `wchar_t *`: UTF-16 on Windows, UTF-32 elsewhere. */
export const wstring: Type<string | null> = text("wchar");

function pointer<Result>(
  direction: PointerType["direction"],
  given: Type | (() => Type),
  more: Pick<PointerType, "isStatus" | "isSpan"> = {},
): Result {
  const to = direction !== "in" && (given as ConvertedType | undefined)?.isOwnedAsOutput ? owned(given as Type) : given;
  const place = direction === "in" ? "c.ptr" : `c.${direction}`;
  const deferred = typeof to === "function";
  return define({ kind: "pointer", direction, to: pointee(to, place), deferred, ...more }, isType(to) ? [to] : []);
}

/** `T *`: C gets a copy, and nothing is copied back. Give a function for a type that refers to itself. */
export function ptr<T extends Type>(
  to: T | (() => T),
): Type<Infer<T> | null, DeclaredInput<T> | InPlace<T> | null, { copied: T }> {
  return pointer("in", to);
}

/** A parameter that C writes through. */
export interface Writable<T, In> extends Type<Infer<T> | null, In | InPlace<T> | null> {
  /** For the type checker only. */
  readonly "~countArg"?: CountArgOf<T>;
  /** For the type checker only: what a callback gets for this parameter. */
  readonly "~received"?: IsBoxed<T> extends true ? { value: Infer<T> } : Infer<T>;
}

/** `T *` that C reads and writes: a record or an array is updated in place, all else in a `{ value }` box. */
export function inout<T extends Type>(to: T): Writable<T, Updated<T>> {
  return pointer("inout", to);
}

/**
 * `T *` to zeroed memory that C fills. It comes back as for `c.inout`.
 *
 * - A text buffer gets one character more than its count, so it does not matter whether C counts the terminator.
 * - An empty buffer, Block or array gives C a pointer to spare memory. If C writes there, the call throws and nothing
 *   else is harmed. The same holds past the end of an array whose count is a `c.out` parameter.
 * - A frozen or sealed object that could not take C's output is refused before C runs. Past an array's eighth element,
 *   or behind `c.ptr(() => T)`, it throws only after C has run.
 */
export function out<T extends Type>(to: T): Writable<T, Partial<Updated<T>>> {
  return pointer("out", to);
}

export interface Result<Out> extends Omit<Type<Out, never>, "~passed"> {
  readonly direction: "result";
  readonly isStatus?: never;
}
/**
 * An out parameter that the caller does not pass: its value is what the call returns.
 *
 * A function may have one, in any position.
 */
export function result<T extends Type>(to: T): Result<Infer<T>> {
  return pointer("result", to);
}

export interface Status<Out> extends Omit<Result<Out>, "isStatus"> {
  readonly isStatus: true;
}
/**
 * An out parameter for a status, such as `GError **`. It starts as zero, the caller does not pass it, and the
 * signature's `check` gets its value in place of C's result.
 */
export function status<T extends Type>(to: T): Status<Infer<T>> {
  return pointer("result", expectType(to, "c.status"), { isStatus: true });
}

/**
 * `T *` to counted numbers, read as a typed array over C's own memory. Nothing is copied, so use the array only while
 * C keeps that memory. It is written as a `c.ptr` to an array is.
 */
export function span<T extends Type<number | bigint, never>, const L extends NonNullable<LengthLike>>(
  element: T,
  length: L,
): Type<TypedArray<T> | null, ArrayInput<T> | InPlace<T> | null, { copied: unknown } & Tied<L>> {
  expectType(element, "c.span");
  if (length === undefined || (typeof length === "object" && "terminated" in length))
    throw new TypeError(`c.span: a length is a whole number from 0, a member's name or { arg }, got ${show(length)}`);
  return pointer("in", array(element, length), { isSpan: true });
}

/** Marks a pointer or a handle that changes hands. The allocator defaults to the C runtime's `malloc` and `free`. */
export function owned<T extends Type>(type: T, allocator?: Allocator): Type<Infer<T>, DeclaredInput<T>, TraitsOf<T>> {
  expectType(type, "c.owned");
  if (allocator !== undefined && typeof allocator?.free !== "function") {
    throw new TypeError(`c.owned: expected an allocator { alloc, free }, got ${show(allocator)}`);
  }
  return define({ kind: "owned", type, allocator }, [type]);
}

export interface HandleOptions {
  /** Releases the resource at an address. */
  close?(address: bigint): unknown;
  /** One or more values besides NULL that mean "no handle", such as `-1n`. They read as `null`. */
  readonly invalid?: bigint | readonly bigint[];
  /**
   * The type of its parent. Closing or giving away the parent that a handle came from closes that handle first.
   *
   * The parent is the call's argument of that type, or else the nearest such handle that its arguments came from.
   */
  readonly within?: Type | (() => Type);
  /** The type that it points to, for `verify` to check. */
  readonly to?: Type | (() => Type);
}
const handleRules: Record<keyof HandleOptions, Rule> = {
  close: rules.function,
  invalid: ["a bigint or an array of them", (value) => [value].flat().every((each) => typeof each === "bigint")],
  within: ["a c.handle", (value) => (isType(value) && value.kind !== "scalar") || typeof value === "function"],
  to: ["a C type", (value) => isType(value) || typeof value === "function"],
};
/**
 * A pointer to a resource of one kind. Where it changes hands, mark it with `c.owned`.
 *
 * A borrowed handle can be neither closed nor given away. A `close()` during a call that uses the handle takes effect
 * when that call ends. If a call throws, the owned handles that it received are closed at once.
 */
export function handle<const Name extends string>(
  name: Name,
  options?: HandleOptions & { readonly to?: undefined },
): Type<Handle<Name> | null>;
/** A handle whose `to` has a `base` also passes for a pointer to that. */
// biome-ignore lint/complexity/noBannedTypes: against a signature, TypeScript would infer the function's result at once
export function handle<const Name extends string, To extends Type | Function | undefined>(
  name: Name,
  options: Omit<HandleOptions, "to"> & { readonly to?: To },
): Type<(Handle<Name> & { readonly "~handleTo": Identity<Named<To>> }) | null, Handle<Name> | null>;
export function handle(name: string, options: HandleOptions = {}): Type {
  expectName(name, "c.handle");
  expectOptions(options, handleRules, name);
  const { close, invalid, to, within } = options;
  const links = { ...(to && { to: pointee(to, name) }), ...(within && { within: pointee(within, name) }) };
  return define({
    kind: "handle",
    name,
    close,
    invalid: typeof invalid === "object" ? [...invalid] : invalid,
    ...links,
  });
}

/** `void *user_data` that carries any JavaScript value through C and back. */
export function object<Value = unknown>(): Type<
  Value | null,
  Value | (Addressed & { readonly value: Value }) | null,
  { copied: unknown }
> {
  return define({ kind: "object" });
}
