// The libraries that one `open` of an imported module has loaded.
import type { Target } from "@offsetof/layout-core/targets";
import type { Callable } from "../../calls/c-function.ts";
import { bindFunctions, declareFunctions } from "../../libraries/functions.ts";
import { type LibraryPath, pathsOf } from "../../libraries/paths.ts";
import { loadedLibrary, type SymbolLoader, type SymbolSource, symbolsThrough } from "../../libraries/symbol-source.ts";
import type { Signatures } from "../../signatures/signature.ts";
import { addressIn, close, type LibraryOptions } from "../dlopen.ts";
import { bindVariables, declareVariables, type Variables } from "../variables.ts";

export type Paths = LibraryPath | readonly LibraryPath[] | SymbolLoader;

/** What all versions and builds of a library have in their names: `z` in `/lib/libz.so.1` and in `z-1.dll`. */
const stemOf = (path: string | null): string | undefined =>
  path
    ?.replace(/^.*[\\/](?:lib)?|^lib/s, "")
    .replace(/(?:[-_.]\d+)*(?:-(?:x64|x86|arm64))?\..*$/s, "")
    .toLowerCase();

/** Each of the libraries that loads. Two versions of one are never mixed, so the first of those stands alone. */
function sourcesOf(paths: Paths, options: LibraryOptions): SymbolSource[] {
  if (typeof paths === "function") return [symbolsThrough(paths, options)];
  const groups = new Map<string | undefined, (string | null)[]>();
  for (const each of Array.isArray(paths) && paths.length > 0 ? paths : [paths]) {
    const files = pathsOf(each);
    const stem = stemOf(files[0] ?? null);
    groups.set(stem, [...(groups.get(stem) ?? []), ...files]);
  }
  const failures: unknown[] = [];
  const sources = [...groups.values()].flatMap((files) => {
    try {
      return loadedLibrary(files, options);
    } catch (error) {
      failures.push(error);
      return [];
    }
  });
  const reasons = failures.map((it) => (it as Error).message).join("\n");
  if (sources.length === 0) throw failures.length === 1 ? failures[0] : new Error(reasons);
  // A symbol that is missing may be in the library that did not load.
  return sources.map((it) => (reasons ? { ...it, whyMissing: () => `${it.whyMissing()}\n${reasons}` } : it));
}

export class Opened {
  readonly target: Target;
  #isOpen = true;
  readonly #options: LibraryOptions;
  readonly #paths: () => Paths;
  /** By the library that an entry names, or by undefined for the module's. */
  readonly #sources = new Map<string | undefined, SymbolSource[]>();
  readonly #detachers: (() => void)[] = [];

  constructor(paths: () => Paths, options: LibraryOptions, target: Target) {
    this.#paths = paths;
    this.#options = options;
    this.target = target;
  }

  /** Loads the module's libraries, or the one that an entry names. */
  load(library?: string): SymbolSource[] {
    if (!this.#sources.has(library)) {
      if (!this.#isOpen) throw new Error("use after close(): the library is closed");
      this.#sources.set(library, sourcesOf(library ?? this.#paths(), this.#options));
    }
    return this.#sources.get(library) as SymbolSource[];
  }

  #sourceOf(symbol: string, library?: string): SymbolSource {
    const sources = this.load(library);
    return ((sources.length > 1 && sources.find((it) => it.state.isOpen && it.find(symbol))) ||
      sources[0]) as SymbolSource;
  }

  /** Binds the one function of a table. */
  bind(name: string, table: Signatures, library: string | undefined): Callable {
    const source = this.#sourceOf(table[name]?.symbol ?? name, library);
    const declared = declareFunctions(table, this.target);
    return Reflect.get(bindFunctions(source, declared), name);
  }

  /** The property that reads and assigns a variable. */
  variable(name: string, variable: Variables[string]): PropertyDescriptor {
    const declared = declareVariables({ [name]: variable });
    const source = this.#sourceOf(declared[0]?.[1].symbol ?? name);
    const { variables, detach } = bindVariables(source, declared, this.target);
    this.#detachers.push(detach);
    return Object.getOwnPropertyDescriptor(variables, name) as PropertyDescriptor;
  }

  addressOf(symbol: string): bigint | null {
    return addressIn(this.#sourceOf(symbol), symbol);
  }

  close(): void {
    for (const detach of this.#detachers.splice(0)) detach();
    for (const source of [...this.#sources.values()].flat()) close(source);
    this.#isOpen = false;
  }
}
