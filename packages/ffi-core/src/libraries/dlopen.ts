import { located } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import { expectOptions, rules } from "@offsetof/layout-core/types/define";
import type { Callee } from "../calls/careful.ts";
import { bindFunction, type Callable } from "../calls/function.ts";
import { LibraryState } from "../calls/library-state.ts";
import { type Prepared, prepare } from "../calls/prepared.ts";
import { thread } from "../calls/thread-state.ts";
import { runnableTarget, type TargetOption } from "../memory/access.ts";
import { expectAddress } from "../memory/foreign.ts";
import { SCRATCH_START, scratch } from "../memory/scratch.ts";
import { builtin } from "../on-demand.ts";
import { SymbolNames, symbolIn } from "../system/symbols.ts";
import { clashesWithProcess } from "./clashes.ts";
import { load, loader } from "./loader.ts";
import { isOrdinary } from "./ordinary.ts";
import { type BoundFunction, expectSignature, type Signature, spellingsOf } from "./signature.ts";
import { symbolTable } from "./symbol-table.ts";

export type Signatures = Readonly<Record<string, Signature>>;

/** A loaded library. It stays loaded until `close()`, whatever is collected. */
export interface Library<Table extends Signatures = Signatures> extends Disposable {
  readonly symbols: {
    readonly [Name in keyof Table]:
      | BoundFunction<Table[Name]>
      | (Table[Name] extends { readonly optional: true } ? undefined : never);
  };
  /** The address of any exported function or variable, or null if there is none. */
  addressOf(symbol: string): bigint | null;
  /** Its functions throw from now on. It is unloaded once no call is running in it. Closing again does nothing. */
  close(): void;
}

export interface LibraryOptions extends TargetOption {
  /**
   * On Linux, binds the library to its own symbols before the process's (`RTLD_DEEPBIND`). Unless told, this is on
   * when the runtime has a function of its own that the table names, as Node has for zlib and OpenSSL.
   */
  readonly deep?: boolean;
}

/** A file, a name for the system's loader to look for, or null for the process itself. */
export type LibraryPath = string | { readonly href: string } | null;

function expectPath(path: unknown): string | null {
  if (path === null || (typeof path === "string" && path !== "" && !path.includes("\0"))) return path;
  if (path instanceof URL) return builtin("node:url").fileURLToPath(path);
  throw new TypeError(`dlopen: expected a library's path or name, got ${show(path)}`);
}

function prepareAs(name: string, signature: Signature, target: Target): Prepared {
  try {
    return prepare(signature, target);
  } catch (error) {
    throw located(error, name);
  }
}

/** Refuses a signature before the library is loaded, which runs its code. */
function declare(name: string, given: Signature, target: Target): Signature {
  const signature = expectSignature(given, name);
  if (!signature.lazy && !isOrdinary(signature, target)) prepareAs(name, signature, target);
  return signature;
}

const bind = (prepared: Prepared, callee: Callee): Callable => bindFunction(() => prepared, callee, true);

function findIn(library: LibraryState, name: string, signature: Signature): number {
  return spellingsOf(name, signature).reduce((found, spelling) => found || symbolIn(library.handle, spelling), 0);
}

const missingLine = (name: string, signature: Signature): string =>
  `  ${spellingsOf(name, signature).join(" or ")}: ${loader().whyMissing()}`;

function missingError({ path }: LibraryState, lines: readonly string[]): Error {
  const symbols = lines.length === 1 ? "a symbol" : `${lines.length} symbols`;
  return new Error(
    `the library ${path} lacks ${symbols} (mark one that may be absent optional: true):\n${lines.join("\n")}`,
  );
}

/** A function that only says why it cannot be called. */
function refusing(error: unknown): Callable {
  return () => {
    throw error;
  };
}

function bindLazily(library: LibraryState, name: string, signature: Signature, target: Target): Callable | undefined {
  try {
    library.expectOpen();
    const address = findIn(library, name, signature);
    if (!address)
      return signature.optional ? undefined : refusing(missingError(library, [missingLine(name, signature)]));
    return bind(prepare(signature, target), { ...signature, name, address, library });
  } catch (error) {
    return refusing(located(error, name));
  }
}

function close(library: LibraryState, isOurs: boolean): void {
  if (!library.isOpen) return;
  library.isOpen = false;
  if (!isOurs || library.mayHaveThreads) return;
  const unload = (): void => library.asyncCalls.whenIdle(() => loader().close(library.handle));
  // Closed from a callback or a getter, its code may be on the stack.
  if (thread.callbackDepth > 0 || scratch.top > SCRATCH_START) queueMicrotask(unload);
  else unload();
}

/** Loads a library, or the first of several that loads, and binds its functions. */
export function dlopen<const Table extends Signatures>(
  path: LibraryPath | readonly LibraryPath[],
  table: Table,
  options: LibraryOptions = {},
): Library<Table> {
  expectOptions(options, { target: ["a target", () => true], deep: rules.flag }, "dlopen");
  if (typeof table !== "object" || table === null)
    throw new TypeError(`dlopen: expected a table of signatures, got ${show(table)}`);
  const target = runnableTarget(options);
  const paths = (Array.isArray(path) && path.length > 0 ? path : [path]).map(expectPath);
  const names = Object.keys(table);
  const signatures = names.map((name) => declare(name, table[name] as Signature, target));

  const symbolNames = new SymbolNames(signatures.map(({ symbol }, index) => symbol ?? (names[index] as string)));
  const loaded = load(paths, options.deep ?? clashesWithProcess(symbolNames));
  const library = new LibraryState(loaded.path, loaded.handle);
  const isOurs = paths.includes(loaded.path);
  const missing: string[] = [];
  const addresses = signatures.map((signature, index) => {
    const name = names[index] as string;
    if (signature.lazy) return 0;
    const address = signature.charset ? findIn(library, name, signature) : symbolNames.addressIn(library.handle, index);
    if (!address && !signature.optional) missing.push(missingLine(name, signature));
    return address;
  });
  const symbols = symbolTable(names, (index) => {
    const [name, signature, address] = [names[index], signatures[index], addresses[index]] as [
      string,
      Signature,
      number,
    ];
    if (signature.lazy) return bindLazily(library, name, signature, target);
    return address ? bind(prepareAs(name, signature, target), { ...signature, name, address, library }) : undefined;
  });
  if (missing.length > 0) {
    close(library, isOurs);
    throw missingError(library, missing);
  }
  return {
    symbols: symbols as Library<Table>["symbols"],
    addressOf(symbol) {
      if (!library.isOpen) throw new Error(`addressOf: the library ${library.path} is closed`);
      return BigInt(symbolIn(library.handle, symbol)) || null;
    },
    close: () => close(library, isOurs),
    [Symbol.dispose]: () => close(library, isOurs),
  };
}

/** Binds the C function at an address, such as one from a table of function pointers. */
export function functionAt<const S extends Signature>(
  address: bigint | null,
  signature: S,
  options?: TargetOption,
): BoundFunction<S> {
  const name = signature?.symbol ?? "function pointer";
  const checked = expectSignature(signature, name);
  const prepared = prepareAs(name, checked, runnableTarget(options));
  try {
    return bind(prepared, { ...checked, name, address: expectAddress(address) }) as BoundFunction<S>;
  } catch (error) {
    throw located(error, name);
  }
}
