// What the type checker knows of a C type besides its values: which pointers fit it, and how its view looks.
import type { Type } from "./model.ts";

/**
 * The third parameter of a `Type`. It is one of:
 * `{ name, form? }` for a number, whose typed array `form` names, or an opaque type;
 * `{ name, members }` for a record; `{ element }` for an array;
 * `{ to, const }` for a `c.pointer`; `{ copied }` for a pointer that is read whole; and `unknown` where nothing is known.
 */
export type TraitsOf<T> = T extends { readonly kind: "tagged"; readonly "~union"?: infer Union }
  ? TraitsOf<Union>
  : T extends Type<unknown, never, infer Traits>
    ? Traits
    : unknown;

/** A type that was given as itself or, since it is defined later, as a function. */
export type Named<Given> = Given extends () => infer T ? T : Given;

/** Fits every identity: for bytes, and for a type of which too little is known. */
// biome-ignore lint/suspicious/noExplicitAny: only `any` is assignable in both directions
export type AnyIdentity = any;

/** What tells pointers to one type from pointers to another. A pointer to an array is one to its first element. */
export type Identity<T> =
  TraitsOf<T> extends infer Traits
    ? Traits extends { readonly name: infer Name }
      ? "" extends Name
        ? AnyIdentity
        : Name
      : Traits extends { readonly element: infer Element }
        ? Identity<Element>
        : Traits extends { readonly to: infer Given }
          ? { readonly pointerTo: Identity<Named<Given>> }
          : AnyIdentity
    : never;
