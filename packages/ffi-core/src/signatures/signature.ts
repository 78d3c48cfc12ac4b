// How a user declares a C function, and the JavaScript function that it becomes.
import { expectOptions, isType } from "@offsetof/layout-core/types/define";
import type { CallArguments, CallResult } from "@offsetof/layout-core/types/infer";
import type { Prototype, Type } from "@offsetof/layout-core/types/model";
import { signatureRules } from "@offsetof/layout-core/types/signatures";

export interface Signature extends Prototype {
  /** The symbol's name in the library, if that is not the key. */
  readonly symbol?: string;
  /** If the library lacks the symbol, the function is `undefined`. */
  readonly optional?: boolean;
  /** The symbol is looked up and the signature checked on first use, so one that is missing throws only then. */
  readonly lazy?: boolean;
  /** Also tries the name with Win32's suffix: "unicode" tries `W` first, and "ansi" tries `A` second. */
  readonly charset?: "ansi" | "unicode";
  /** Clears `errno` before the call, and captures it as the function returns. */
  readonly errno?: boolean;
  /** Captures `GetLastError()`; off Windows, `errno`. */
  readonly win32Error?: boolean;
  /**
   * Runs the call on another thread, and returns a promise.
   *
   * The call leaves `lastError()` alone. If C ends the thread, the promise rejects. A thread is kept for the library's
   * next call, and ends after a second without one.
   */
  readonly async?: boolean;
  /**
   * Sees C's result and throws if it means failure. Out parameters are then left as they were.
   * If it declares a third parameter, that gets the call's arguments as they were passed.
   *
   * When it throws, the owned memory that C handed over is still freed.
   */
  readonly check?: (value: never, call: CheckedCall, args: never) => void;
  /** The entry is no symbol but a C macro that calls the table's functions, as `offsetof import` writes it. */
  readonly macro?: string;
}

export type Signatures = Readonly<Record<string, Signature>>;

export interface CheckedCall {
  readonly name: string;
  /** The captured error code, if the signature captures one. */
  readonly error: number | undefined;
}

/** An option's value. In a table without `as const` it is only known to be a `boolean`, so both cases stand. */
type Flag<S, Key extends string> = S extends { readonly [K in Key]: infer Value } ? Value : false;
type If<Condition, Then, Else> = Condition extends true ? Then : Else;

type Captured<S extends Signature> = { value: CallResult<S>; error: number };
type Settled<S extends Signature> = If<
  Flag<S, "errno">,
  Captured<S>,
  If<Flag<S, "win32Error">, Captured<S>, CallResult<S>>
>;
type Outcome<S extends Signature> = If<Flag<S, "async">, Promise<Settled<S>>, CallResult<S>>;

/** `undefined`, for a function that the library may lack. */
export type Absence<S> = If<Flag<S, "optional">, undefined, never>;

/** The JavaScript function for a signature. */
export type BoundFunction<S extends Signature> = (...args: Extract<CallArguments<S>, unknown[]>) => Outcome<S>;

// No interface, which a user's declaration file could not name.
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

/** What a variadic function has besides. */
export type Variadic<S extends Signature> = S extends { readonly variadic: readonly Type[] } ? Chooses<S> : unknown;

/** A copy of a signature whose options are well formed. Its types are checked when it is prepared. */
export function expectSignature(signature: Signature, name: string): Signature {
  if (isType(signature)) {
    throw new TypeError(
      `${name}: expected a signature { args, returns }, got a type: of a whole module, pass its functions`,
    );
  }
  expectOptions(signature, signatureRules, name);
  if (signature.errno && signature.win32Error)
    throw new TypeError(`${name}: a call captures errno or win32Error, not both`);
  const copy = { ...signature };
  if (copy.args) copy.args = copy.args.slice();
  if (copy.variadic) copy.variadic = copy.variadic.slice();
  return copy;
}
