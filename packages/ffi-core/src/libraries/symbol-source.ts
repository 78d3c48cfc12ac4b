// Where a library's symbols come from: the system's loader, or a function of the user's.
import { Fault } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { nativeOrigin } from "../calls/function.ts";
import { LibraryState } from "../calls/library-state.ts";
import { isWindows, SymbolNames, symbolIn, symbolNamedAt } from "../system/symbols.ts";
import { type Definition, type LoadOptions, load, loader } from "./loader.ts";

export interface SymbolSource {
  readonly state: LibraryState;
  /** A symbol's address, or 0. */
  find(name: string): number;
  /** The same for many names, each by its index. */
  finderOf(names: readonly string[]): (index: number) => number;
  /** Why the last symbol was not found. */
  whyMissing(): string;
  /** The address that C uses for a symbol that was found at `own`. The process may have replaced it. */
  inUse(name: string, own: number, kind: "function" | "any"): number;
  /** What the library says of a symbol that was found at `own`, if it says anything. */
  definitionOf(name: string, own: number): Definition | undefined;
  /** Undefined if there is nothing to unload. */
  readonly unload: (() => void) | undefined;
}

/** A function that gives the address of a symbol, as `vkGetInstanceProcAddr` does, or null if there is none. */
export type SymbolLoader = (name: string) => bigint | ((...args: never[]) => unknown) | null | undefined;

interface SourceOptions extends LoadOptions {
  readonly serial?: boolean;
}

/** Libraries that gave a function to another table, which may call it after they are closed. */
const lenders = new WeakSet<LibraryState>();

/** A DLL's export by its number, which is written as in `"#680"`. Undefined for any other name. */
function byOrdinal(handle: bigint, name: string): number | undefined {
  if (!isWindows || !/^#\d+$/.test(name)) return undefined;
  const ordinal = Number(name.slice(1));
  return ordinal > 0 && ordinal <= 0xffff ? symbolNamedAt(handle, ordinal) : 0;
}

/** The first of `paths` that loads. */
export function loadedLibrary(paths: readonly (string | null)[], options: SourceOptions): SymbolSource {
  const { path, handle } = load(paths, options);
  const state = new LibraryState(path ?? "of this process", handle, options.serial);
  return {
    state,
    find: (name) => byOrdinal(handle, name) ?? symbolIn(handle, name),
    finderOf(names) {
      const encoded = new SymbolNames(names);
      return (index) => byOrdinal(handle, names[index] as string) ?? encoded.addressIn(handle, index);
    },
    whyMissing: loader.whyMissing,
    inUse: (name, own, kind) => loader.addressInUse?.({ handle, name, own, kind }, options) ?? own,
    definitionOf: loader.definitionsThrough?.(handle) ?? (() => undefined),
    unload: path === null ? undefined : () => lenders.has(state) || loader.close(handle),
  };
}

function addressFrom(given: unknown, name: string): number {
  if (given === null || given === undefined) return 0;
  const origin = nativeOrigin(given)?.callee;
  if (origin?.library) lenders.add(origin.library);
  const address = origin ? BigInt(origin.address) : given;
  if (typeof address !== "bigint") {
    const expected = "an address as a bigint, a C function or null";
    throw new Fault(`expected the loader function to give ${expected} for ${show(name)}, got ${show(given)}`);
  }
  // Some drivers' `wglGetProcAddress` fails with 1, 2, 3 or -1.
  return address < 4096n || address >= 2n ** 53n ? 0 : Number(address);
}

export function symbolsThrough(symbolLoader: SymbolLoader, options: SourceOptions): SymbolSource {
  const find = (name: string): number => addressFrom(symbolLoader(name), name);
  return {
    state: new LibraryState("behind the loader function", 0n, options.serial),
    find,
    finderOf: (names) => (index) => find(names[index] as string),
    whyMissing: () => "the loader function gave no address",
    inUse: (_name, own) => own,
    definitionOf: () => undefined,
    unload: undefined,
  };
}

/** `lines` has each symbol with the reason why it was not found. */
export function missingError({ state }: SymbolSource, lines: readonly string[]): Error {
  const symbols = lines.length === 1 ? "a symbol" : `${lines.length} symbols`;
  const list = lines.map((line) => `\n  ${line}`).join("");
  return new Error(`the library ${state.path} lacks ${symbols} (mark one that may be absent optional: true):${list}`);
}
