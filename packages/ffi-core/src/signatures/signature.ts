// How a user declares a C function, and the JavaScript function that it becomes.

import {
  type CallOptions,
  expectOneCapture,
  type Flag,
  type If,
  type Outcome,
} from "@offsetof/layout-core/types/call-options";
import { expectOptions, isType } from "@offsetof/layout-core/types/define";
import type { CallArguments } from "@offsetof/layout-core/types/infer";
import type { Prototype, Type } from "@offsetof/layout-core/types/model";
import { signatureRules } from "@offsetof/layout-core/types/signatures";

export type { CheckedCall } from "@offsetof/layout-core/types/call-options";

export interface Signature extends Prototype, CallOptions {
  /** The symbol's name in the library, if that is not the key. */
  readonly symbol?: string;
  /** If the library lacks the symbol, the function is `undefined`. */
  readonly optional?: boolean;
  /** The symbol is looked up and the signature checked on first use, so one that is missing throws only then. */
  readonly lazy?: boolean;
  /** Also tries the name with Win32's suffix: "unicode" tries `W` first, and "ansi" tries `A` second. */
  readonly charset?: "ansi" | "unicode";
  /** The entry is no symbol but a C macro that calls the table's functions, as `offsetof import` writes it. */
  readonly macro?: string;
  /** The targets whose headers it was read from. On any other, it throws. */
  readonly targets?: readonly string[];
}

export type Signatures = Readonly<Record<string, Signature>>;

/** `undefined`, for a function that the library may lack. */
export type Absence<S> = If<Flag<S, "optional">, undefined, never>;

/** The JavaScript function for a signature. */
export type BoundFunction<S extends Signature> = (...args: Extract<CallArguments<S>, unknown[]>) => Outcome<S>;

// A type alias, because a user's declaration file could not name an interface that we do not export.
type Chooses<S extends Signature> = {
  /**
   * The function that passes these types for the `...`. It is made once for each list of types.
   *
   * Define a `c.fn` or a record outside the call, since each new one counts as another type.
   */
  with<const Types extends readonly Type[]>(
    ...types: Types
  ): BoundFunction<Extract<Omit<S, "variadic"> & { readonly variadic: Types }, Signature>>;
};

/** The `with` method, which only a variadic function has. */
export type Variadic<S extends Signature> = S extends { readonly variadic: readonly Type[] } ? Chooses<S> : unknown;

/** A copy of a signature whose options are well formed. Its types are checked when it is prepared. */
export function expectSignature(signature: Signature, name: string): Signature {
  if (isType(signature)) {
    throw new TypeError(
      `${name}: expected a signature { args, returns }, got a type: of a whole module, pass its functions`,
    );
  }
  expectOptions(signature, signatureRules, name);
  expectOneCapture(signature, name);
  const copy = { ...signature };
  if (copy.args) copy.args = copy.args.slice();
  if (copy.variadic) copy.variadic = copy.variadic.slice();
  return copy;
}
