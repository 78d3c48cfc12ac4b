// The types of what an imported module exports.
import type { BoundFunction, Signature, Variadic } from "../../signatures/signature.ts";

/** A signature whose `args` are labelled as the elements of `Names` are, so that an editor shows C's names. */
type Labelled<S, Names extends readonly unknown[]> = S extends { readonly args: infer Args extends readonly unknown[] }
  ? Args["length"] extends Names["length"]
    ? { readonly [K in keyof S]: K extends "args" ? LabelledList<Args, Names> : S[K] }
    : S
  : S;
type LabelledList<Args, Names> = { readonly [I in keyof Names]: Args[I & keyof Args] };

type Callable<S> = BoundFunction<Extract<S, Signature>> & Variadic<Extract<S, Signature>>;

/** A function of an imported module, which loads its library when it is first called. */
export type ImportedFunction<S, Names extends readonly unknown[] = []> = Callable<Labelled<S, Names>> & {
  /** For the type checker only. */
  readonly "~declared"?: Labelled<S, Names>;
};

/** The table for `dlopen` of an imported module's functions or variables. */
export type ImportedTable<Entries> = {
  readonly [Name in keyof Entries]: Entries[Name] extends { readonly "~declared"?: infer Declared } ? Declared : never;
};
