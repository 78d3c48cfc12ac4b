// Pointers that know what they point to. At run time each is a plain `bigint`.
import { define, expectOptions, isType, rules } from "./define.ts";
import type { Addressed, HalfArray, Infer, Input, NumberArray, RawMemory } from "./infer.ts";
import type { Type } from "./model.ts";
import { pointee } from "./pointers.ts";
import type { Identity, Label, Named, TraitsOf } from "./traits.ts";

// A type may point to itself, so nothing here looks at `Given` until a property's type is asked for. The object types
// are written in place: TypeScript would compare two uses of a named one by their pointees' members.

/** The address of a `T`: a `bigint` that the type checker tells from a pointer to another type. */
export type Pointer<Given> = bigint & { readonly "~to"?: Identity<Named<Given>> };

type Ptr<Names extends PropertyKey> = bigint & { readonly "~to"?: { readonly [Name in Names]: true } };

/** A value's type, in which a {@link Pointer} has only its pointee's name. An error then does not list the members. */
export type Brief<Value> = Value extends bigint
  ? "~to" extends keyof Value
    ? Exclude<Value["~to"], undefined> extends infer Id
      ? 0 extends 1 & Id
        ? Value
        : Id extends Record<string, true>
          ? Ptr<keyof Id>
          : Value
      : never
    : Value
  : Value;

// Each has a name, which keeps an error short.
type Held<Kind, Id> = Addressed & Disposable & { readonly "~to"?: Id; readonly kind?: Kind };
type HandleTo<Id> = Addressed & Disposable & { readonly "~handleTo": Id };
type BlockOrHandle<Kind, Id> = Held<Kind, Id> | HandleTo<Id>;

/** A Block of `T`, or a Handle whose kind is the name of `T` or of a struct that has `T` as its base. */
export type Holding<T> = BlockOrHandle<Label<T>, Identity<T>>;

interface Forms {
  Int8: Int8Array;
  Uint8: Uint8Array;
  Int16: Int16Array;
  Uint16: Uint16Array;
  Int32: Int32Array;
  Uint32: Uint32Array;
  BigInt64: BigInt64Array;
  BigUint64: BigUint64Array;
  Float32: Float32Array;
  Float64: Float64Array;
}

/** The typed array whose elements are `T`s. It is a union where that depends on the target, or where little is known of `T`. */
export type TypedArray<T> =
  TraitsOf<T> extends { readonly form: infer Form extends keyof Forms }
    ? Forms[Form]
    : TraitsOf<T> extends { readonly name: "float16" }
      ? HalfArray
      : Infer<T> extends number
        ? NumberArray
        : Forms[keyof Forms];

/** The typed array over a whole `T`: of its numbers if it is a number or an array of them, and else of its bytes. */
export type TypedArrayOver<T> = T extends { readonly kind: "converted" }
  ? Uint8Array
  : TraitsOf<T> extends { readonly element: infer Element }
    ? TypedArrayOver<Element>
    : TraitsOf<T> extends { readonly form: keyof Forms } | { readonly name: "float16" }
      ? TypedArray<T>
      : TraitsOf<T> extends { readonly members: unknown } | { readonly to: unknown }
        ? Uint8Array
        : Forms[keyof Forms];

type Bytes = Uint8Array | Int8Array | Uint8ClampedArray | DataView | ArrayBuffer;
interface TypedArrays {
  "8-bit integer": never;
  "16-bit integer": Int16Array | Uint16Array;
  "32-bit integer": Int32Array | Uint32Array;
  "wide integer": BigInt64Array | BigUint64Array;
  float: Float32Array;
  double: Float64Array;
}
type MemoryFor<Name> = Name extends keyof TypedArrays ? TypedArrays[Name] | Bytes : RawMemory;

/** A record's members are all optional, so a Block or a view of another type that shares a name would pass for one. */
type Plain<T> =
  TraitsOf<T> extends { readonly members: unknown }
    ? Input<T> & { readonly "~to"?: Identity<T>; readonly [Symbol.dispose]?: never }
    : Input<T>;
/** A lone `bigint` or `null` is the pointer itself, so numbers and pointers are copied only from an array. */
type Copied<T> = readonly Plain<T>[] | (TraitsOf<T> extends { readonly members: unknown } ? Plain<T> : never);

/** What the `c.pointer` in a type takes besides a pointer. It is kept out of the `Type`, since it looks at the pointee. */
export type PassedFor<Traits> = Traits extends { readonly to: infer Given; readonly const: infer IsConst }
  ? Named<Given> extends infer T
    ? BlockOrHandle<Label<T>, Identity<T>> | MemoryFor<Label<T>> | (IsConst extends true ? Copied<T> : never)
    : never
  : Traits extends { readonly copied: infer T }
    ? PassedFor<TraitsOf<T>>
    : Traits extends { readonly element: infer T }
      ? [PassedFor<TraitsOf<T>>] extends [never]
        ? never
        : readonly Input<T>[]
      : never;

/** What `c.pointer` gives. */
export type PointerTo<Given, IsConst = false> = Type<
  Pointer<Given> | null,
  Pointer<Given> | null,
  { to: Given; const: IsConst }
>;

/**
 * `T *` as a {@link Pointer}, which refuses another type's pointer or Block at compile time. Give a function for a type
 * that is defined later. With `const`, it also takes a plain object or an array, and C gets a copy.
 *
 * A plain `bigint` passes as C's `void *` does, and bytes pass for any pointer. Memory that is too small for a `T` is
 * refused, as is a typed array whose elements cannot be a `T`, such as a `Float32Array` for an `int *`.
 */
// biome-ignore lint/complexity/noBannedTypes: against a signature, TypeScript would infer the function's result at once
export function pointer<Given extends Type | Function, IsConst extends boolean = false>(
  to: Given,
  options: { readonly const?: IsConst } = {},
): PointerTo<Given, IsConst> {
  expectOptions(options, { const: rules.flag }, "c.pointer");
  const fields = { to: pointee(to as Type, "c.pointer"), typed: true, isConst: options.const ?? false };
  return define({ kind: "address", ...fields }, isType(to) ? [to] : []);
}
