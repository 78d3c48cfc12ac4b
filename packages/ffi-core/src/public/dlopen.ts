import { located } from "@offsetof/layout-core/fault";
import { expectOptions, type Rule, rules } from "@offsetof/layout-core/types/define";
import { thread } from "../calls/thread-state.ts";
import "../dispose.ts";
import { bindAddress } from "../libraries/function-at.ts";
import { bindFunctions, declareFunctions } from "../libraries/functions.ts";
import type { LoadOptions } from "../libraries/loader.ts";
import { type LibraryPath, pathsOf } from "../libraries/paths.ts";
import { loadedLibrary, type SymbolLoader, type SymbolSource, symbolsThrough } from "../libraries/symbol-source.ts";
import { runnableTarget, type TargetOption } from "../linkers/native.ts";
import { SCRATCH_START, scratch } from "../memory/scratch.ts";
import type { Absence, BoundFunction, Signature, Signatures, Variadic } from "../signatures/signature.ts";
import { type BoundVariables, bindVariables, declareVariables, type Variables } from "./variables.ts";

// These two are type aliases, because a user's declaration file could not name an interface that we do not export.
type LoadedLibrary<Table extends Signatures> = Disposable & {
  readonly symbols: {
    readonly [Name in keyof Table]: (BoundFunction<Table[Name]> & Variadic<Table[Name]>) | Absence<Table[Name]>;
  };
  /** The address that C uses for any exported function or variable, or null if there is none. */
  addressOf(symbol: string): bigint | null;
  /** Its functions throw from now on. It is unloaded once no call is running in it. Closing again does nothing. */
  close(): void;
};

type HasVariables<Exported> = {
  /**
   * Reading and assigning these reads and writes C's variables. A record or an array is a live view.
   *
   * A string or a function that you assign lasts until you assign another, and a string outlasts `close()` too.
   * `c.chars()` reads a `const char name[]`. On Linux and Windows, assigning a variable in read-only memory throws.
   */
  readonly variables: BoundVariables<Exported>;
};

/** A loaded library. It stays loaded until `close()`, whatever is collected. */
export type Library<
  Table extends Signatures = Signatures,
  Exported extends Variables = Record<never, never>,
> = LoadedLibrary<Table> &
  ([keyof Exported] extends [never] ? Partial<HasVariables<Exported>> : HasVariables<Exported>);

export interface LibraryOptions<Exported extends Variables = Variables> extends TargetOption, LoadOptions {
  /** The exported variables to bind as the library's `variables`. */
  readonly variables?: Exported;
  /**
   * Its async calls run in order, on one thread of its own.
   *
   * The thread lasts until `close()`. A callback's promise must not wait for a later async call of this library, which
   * cannot start before the present one ends.
   */
  readonly serial?: boolean;
}

const anything: Rule = ["anything", () => true];
export const optionRules: Record<keyof LibraryOptions, Rule> = {
  target: anything,
  variables: anything,
  serial: rules.flag,
  global: rules.flag,
  allowUndefined: rules.flag,
  deep: rules.flag,
};

export function close(source: SymbolSource): void {
  const { state } = source;
  if (!state.isOpen) return;
  try {
    // Kept handles are released first, while the library is open, since their close functions may be the library's own.
    if (!state.asyncCalls.isInUse) state.store.keepOnly(({ kind }) => kind !== "handle");
  } finally {
    state.isOpen = false;
    unloadWhenUnused(source);
  }
}

function unloadWhenUnused({ state, unload }: SymbolSource): void {
  const isUnloaded = unload && !state.mayHaveThreads;
  const finish = (): void => {
    if (isUnloaded) {
      state.threads.closeAndWait();
      unload();
    } else state.threads.close();
    state.store.release();
  };
  const unloadWhenIdle = (): void => state.asyncCalls.whenIdle(finish);
  // If a callback or a getter closed the library, the library's code may still be on the stack.
  if (thread.callbackDepth > 0 || scratch.top > SCRATCH_START) queueMicrotask(unloadWhenIdle);
  else unloadWhenIdle();
}

export function addressIn(source: SymbolSource, symbol: string): bigint | null {
  if (!source.state.isOpen) throw new Error(`addressOf: the library ${source.state.path} is closed`);
  try {
    const own = source.find(symbol);
    return own ? BigInt(source.inUse(symbol, own, "any")) : null;
  } catch (error) {
    throw located(error, "addressOf");
  }
}

/**
 * Loads a library, or the first of several that loads, and binds its functions. In place of a library it takes a
 * function that gives each symbol's address.
 */
export function dlopen<const Table extends Signatures, const Exported extends Variables = Record<never, never>>(
  path: LibraryPath | readonly LibraryPath[] | SymbolLoader,
  table: Table,
  options: LibraryOptions<Exported> = {},
): Library<Table, Exported> {
  expectOptions(options, optionRules, "dlopen");
  const target = runnableTarget(options);
  const functions = declareFunctions(table, target);
  const exported = declareVariables(options.variables);
  const source = typeof path === "function" ? symbolsThrough(path, options) : loadedLibrary(pathsOf(path), options);
  const { variables, detach } = bindVariables(source, exported, target);
  const closeAll = (): void => {
    detach();
    close(source);
  };
  try {
    return {
      symbols: bindFunctions(source, functions) as Library<Table>["symbols"],
      variables: variables as BoundVariables<Exported>,
      addressOf: (symbol) => addressIn(source, symbol),
      close: closeAll,
      [Symbol.dispose]: closeAll,
    } as Library<Table, Exported>;
  } catch (error) {
    close(source);
    throw located(error, "dlopen");
  }
}

/** Binds the C function at an address, such as one from a table of function pointers. */
export function functionAt<const S extends Signature>(
  address: bigint | null,
  signature: S,
  options?: TargetOption,
): BoundFunction<S> & Variadic<S> {
  return bindAddress(address, signature, runnableTarget(options)) as BoundFunction<S> & Variadic<S>;
}
