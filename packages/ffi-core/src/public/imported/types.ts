// The types of what an imported module exports.
import type { BoundFunction, Signature, Signatures, Variadic } from "../../signatures/signature.ts";
import type { Library, LibraryOptions } from "../dlopen.ts";
import type { Variables } from "../variables.ts";
import type { Paths } from "./opened.ts";

/** A signature whose `args` are labelled as the elements of `Names` are, so that an editor shows C's names. */
type Labelled<S, Names extends readonly unknown[]> = S extends { readonly args: infer Args extends readonly unknown[] }
  ? Args["length"] extends Names["length"]
    ? { readonly [K in keyof S]: K extends "args" ? LabelledList<Args, Names> : S[K] }
    : S
  : S;
type LabelledList<Args, Names> = { readonly [I in keyof Names]: Args[I & keyof Args] };

type Bound<S, Names extends readonly unknown[]> = Extract<Labelled<S, Names>, Signature>;

// These are interfaces, whose members the checker works out only when a program uses them. A module has thousands.

/** A function of an imported module, which loads its library when it is first called. */
export interface ImportedFunction<S, Names extends readonly unknown[] = []> {
  (...args: Parameters<BoundFunction<Bound<S, Names>>>): ReturnType<BoundFunction<Bound<S, Names>>>;
  /** For a variadic function: the function that passes these types for the `...`. */
  readonly with: Variadic<Bound<S, Names>> extends { with: infer With } ? With : never;
  /** For the type checker only. */
  readonly "~declared"?: Labelled<S, Names>;
}

/** The `open` of an imported module. */
export interface ImportedOpen<Functions, Exported> {
  // biome-ignore lint/style/useShorthandFunctionType: an alias would be worked out where it is declared
  (path?: Paths, options?: LibraryOptions): Library<Extract<Functions, Signatures>, Extract<Exported, Variables>>;
}

/** The table for `dlopen` of an imported module's functions or variables. */
export type ImportedTable<Entries> = {
  readonly [Name in keyof Entries]: Entries[Name] extends { readonly "~declared"?: infer Declared } ? Declared : never;
};
