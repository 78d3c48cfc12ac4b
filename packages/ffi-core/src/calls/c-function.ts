import type { LibraryState } from "./library-state.ts";

/** A C function, and how it is to be called. */
export interface CFunction {
  readonly name: string;
  readonly address: number;
  readonly library?: LibraryState | undefined;
  readonly errno?: boolean | undefined;
  readonly win32Error?: boolean | undefined;
  readonly async?: boolean | undefined;
  readonly check?: ((value: never, call: { name: string; error: number | undefined }, args: never) => void) | undefined;
}

/** Whether its calls capture an error code. */
export const captures = ({ errno, win32Error }: CFunction): boolean => Boolean(errno || win32Error);

/** Only a check that declares a parameter for the arguments gets them, so no other call pays for the array. */
export const checksArguments = ({ check }: CFunction): boolean => check !== undefined && check.length > 2;

export type Callable = (...args: unknown[]) => unknown;
