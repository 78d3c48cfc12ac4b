// How a C function is called, whether it is found by its name or read from a function pointer.
import { type Rule, rules } from "./define.ts";
import type { CallResult } from "./infer.ts";
import type { Prototype } from "./model.ts";

export interface CallOptions {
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
   * With a `c.status` parameter, it sees that parameter's value in place of the result.
   * If it declares a third parameter, that gets the call's arguments as they were passed.
   *
   * When it throws, the owned memory that C handed over is still freed.
   */
  readonly check?: (value: never, call: CheckedCall, args: never) => void;
}

export interface CheckedCall {
  readonly name: string;
  /** The captured error code, if the signature captures one. */
  readonly error: number | undefined;
}

export const callRules: Readonly<Record<keyof CallOptions, Rule>> = {
  errno: rules.flag,
  win32Error: rules.flag,
  async: rules.flag,
  check: rules.function,
};

export function expectOneCapture({ errno, win32Error }: CallOptions, place: string): void {
  if (errno && win32Error) throw new TypeError(`${place}: a call captures errno or win32Error, not both`);
}

/** An option's value. In a table without `as const` it is only known to be a `boolean`, so both cases stand. */
export type Flag<S, Key extends string> = S extends { readonly [K in Key]: infer Value } ? Value : false;
export type If<Condition, Then, Else> = Condition extends true ? Then : Else;

type Captured<S extends Prototype> = { value: CallResult<S>; error: number };
type Settled<S extends Prototype> = If<
  Flag<S, "errno">,
  Captured<S>,
  If<Flag<S, "win32Error">, Captured<S>, CallResult<S>>
>;
/** What a call gives. */
export type Outcome<S extends Prototype> = If<Flag<S, "async">, Promise<Settled<S>>, CallResult<S>>;
