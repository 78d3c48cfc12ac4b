// The types of live views. Records and arrays are views again; all else is read whole, as `Infer` says.
import type { Infer, IsBoxed, TypeOfMember } from "../types/infer.ts";
import type { Identity, Named, TraitsOf } from "../types/traits.ts";

/** For a type whose traits were lost to an annotation, such as `c.Type<Node>`. */
type LiveValue<Value> = Value extends Uint8Array
  ? number[]
  : Value extends bigint | { readonly address: bigint; close(): void } | ((...args: never[]) => unknown)
    ? Value
    : Value extends object
      ? { [K in keyof Value]: LiveValue<Value[K]> }
      : Value;

type Entry<Key, T> = { readonly key: Key; readonly type: T };
/** A record's members, with those of its anonymous members. */
type Entries<M> = {
  [K in keyof M]: M[K] extends { readonly options: { readonly anonymous: true } }
    ? TraitsOf<TypeOfMember<M[K]>> extends { readonly members: infer Inner }
      ? Entries<Inner>
      : never
    : Entry<K, TypeOfMember<M[K]>>;
}[keyof M];
type Table<M> = { [E in Entries<M> as E extends Entry<infer Key extends string, unknown> ? Key : never]: E };
type TypeAt<M, K> = K extends keyof Table<M> ? (Table<M>[K] extends Entry<unknown, infer T> ? T : never) : unknown;

type HasView<T> = [Infer<T>] extends [never] ? false : IsBoxed<T> extends true ? false : true;

/** What indexing a `T *` gives: a record's view, also through one more pointer, or else the value. */
type Followed<T> =
  TraitsOf<T> extends { readonly to: infer Given }
    ? HasView<Named<Given>> extends true
      ? Live<Named<Given>, true>
      : Infer<T>
    : Live<T, true>;

/** The type that `member[index]` has in C, for a `c.pointer` or an array of them. */
type Indexed<T> =
  TraitsOf<T> extends { readonly to: infer Given }
    ? [Given]
    : TraitsOf<T> extends { readonly element: infer Element }
      ? TraitsOf<Element> extends { readonly to: unknown }
        ? [Element]
        : never
      : never;

/** The `$member(index)` methods of a record's view. */
export type Followers<M> = {
  readonly [K in keyof Table<M> & string as [Indexed<TypeAt<M, K>>] extends [never] ? never : `$${K}`]: (
    index?: number,
  ) => Followed<Named<Indexed<TypeAt<M, K>>[0]>>;
};

type Marked<V, T, IsMarked> = IsMarked extends true
  ? V & { readonly "~to"?: Identity<T>; readonly "~of"?: () => T }
  : V;

type LiveRecord<Value, M, IsMarked> = Value extends object
  ? { [K in keyof Value]: Live<TypeAt<M, K>, IsMarked, Value[K]> } extends infer Members
    ? [keyof Followers<M>] extends [never]
      ? Members
      : Members & Followers<M>
    : never
  : Value;

/** The view of a tagged union has all its members. Only the one that the tag selects is sure to mean anything. */
type LiveArms<Value, All> = Value extends object
  ? Partial<All> & Pick<All, { [K in keyof Value]-?: undefined extends Value[K] ? never : K }[keyof Value] & keyof All>
  : Value;

/** `Value` may be narrower than `Infer<T>`, as under a tag. With `IsMarked`, a view carries its C type for `addressOf`. */
type Live<T, IsMarked, Value = Infer<T>> = T extends { readonly kind: "converted" }
  ? Value
  : T extends { readonly kind: "tagged"; readonly "~union"?: infer Union }
    ? LiveArms<Value, Live<Union, IsMarked>>
    : TraitsOf<T> extends infer Traits
      ? unknown extends Traits
        ? LiveValue<Value>
        : Traits extends { readonly members: infer M }
          ? Marked<LiveRecord<Value, M, IsMarked>, T, IsMarked>
          : Traits extends { readonly element: infer Element }
            ? Value extends object
              ? Marked<Live<Element, IsMarked>[], Element, IsMarked>
              : Value
            : Value
      : never;

/** A live view of a `T`: the record or array itself, and for any other type a `{ value }` box. */
export type View<T, IsMarked = false> =
  IsBoxed<T> extends true ? Marked<{ value: Infer<T> }, T, IsMarked> : Live<T, IsMarked>;
