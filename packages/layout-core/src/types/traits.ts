// What the type checker knows of a C type besides its values: which pointers fit it, and how its view looks.
import type { TypeOfMember } from "./infer.ts";
import type { Type } from "./model.ts";

/**
 * The third parameter of a `Type`. It is one of:
 * `{ name, form? }` for a number, whose typed array `form` names, or an opaque type;
 * `{ name, members, base? }` for a record; `{ element }` for an array;
 * `{ to, const }` for a `c.pointer`; `{ copied }` for a pointer that is read whole; and `unknown` where nothing is known.
 */
export type TraitsOf<T> = T extends { readonly kind: "tagged"; readonly "~union"?: infer Union }
  ? TraitsOf<Union>
  : T extends Type<unknown, never, infer Traits>
    ? Traits
    : unknown;

/** The index of the parameter that a length is in, if it is in one. */
export type ArgOf<Length> = [Length] extends [{ readonly arg: infer N extends number }]
  ? number extends N
    ? never
    : N
  : never;

/** The trait of an array or bytes whose length is in a parameter. */
export type Tied<Length> = [ArgOf<Length>] extends [never] ? unknown : { countArg: ArgOf<Length> };

/**
 * The index of the parameter that holds the count of `T`, or of what `T` points to. An interface that extends `Type` loses
 * its traits, so it has the property "~countArg" instead.
 */
export type CountArgOf<T> = "~countArg" extends keyof T
  ? Extract<T["~countArg"], number>
  : TraitsOf<T> extends infer Traits
    ? Traits extends { readonly countArg: infer N extends number }
      ? N
      : Traits extends { readonly copied: infer To }
        ? CountArgOf<To>
        : never
    : never;

/** A type that was given as itself or, since it is defined later, as a function. */
export type Named<Given> = Given extends () => infer T ? T : Given;

/** Fits every identity: for bytes, and for a type of which too little is known. */
// biome-ignore lint/suspicious/noExplicitAny: only `any` is assignable in both directions
export type AnyIdentity = any;

/** The name of what a pointer to `T` points to. A pointer to an array is one to its first element. */
export type Label<T> =
  TraitsOf<T> extends infer Traits
    ? Traits extends { readonly name: infer Name }
      ? "" extends Name
        ? AnyIdentity
        : Name
      : Traits extends { readonly element: infer Element }
        ? Label<Element>
        : Traits extends { readonly to: infer Given }
          ? { readonly pointerTo: Label<Named<Given>> }
          : AnyIdentity
    : never;

/** The names of a struct's `base`, of that one's `base`, and so on. */
export type Bases<T> =
  TraitsOf<T> extends { readonly members: infer M; readonly base: infer Base }
    ? Base extends keyof M
      ? TraitsOf<TypeOfMember<M[Base]>> extends { readonly name: infer Name extends string }
        ? ("" extends Name ? never : Name) | Bases<TypeOfMember<M[Base]>>
        : never
      : never
    : TraitsOf<T> extends { readonly element: infer Element }
      ? Bases<Element>
      : never;

/** What tells pointers to one type from pointers to another. A struct has its bases' names too, so it passes for them. */
export type Identity<T, Own = Label<T>> = 0 extends 1 & Own
  ? AnyIdentity
  : Own extends string
    ? { readonly [Name in Own | Bases<T>]: true }
    : Own;
