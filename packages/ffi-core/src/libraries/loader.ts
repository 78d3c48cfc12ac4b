// Loading a library with this system's loader.
import { keepSubnormals } from "../machine/subnormals.ts";
import { isDarwin, isWindows } from "../system/symbols.ts";
import type { ModuleHandle } from "../system/system.ts";
import { realFile } from "./archives.ts";
import { darwinLoader } from "./darwin-loader.ts";
import { linuxLoader } from "./linux-loader.ts";
import { type Failure, loadError } from "./load-error.ts";
import { windowsLoader } from "./windows-loader.ts";

export interface LoadOptions {
  /** Libraries that are loaded later may use this one's symbols (`RTLD_GLOBAL`). Windows has no such thing. */
  readonly global?: boolean;
  /** A function that the library needs and never calls may be missing (`RTLD_LAZY`). Calling it ends the process. */
  readonly allowUndefined?: boolean;
  /**
   * On Linux a library gets its own functions, and the process's variables and allocator. With `true` it also gets its
   * own `malloc`, if it has one. With `false` the process's symbols come first, as the system's loader has it.
   *
   * Correcting the symbols adds milliseconds to `dlopen`, and more for a library with many dependencies.
   */
  readonly deep?: boolean;
}

/** A symbol as `dlsym` found it. `own` is the address of the library's own definition. */
export interface FoundSymbol {
  readonly handle: ModuleHandle;
  readonly name: string;
  readonly own: number;
  readonly kind: "function" | "any";
}

/** What a library says of one of its symbols. `size` is in bytes, and 0 if it does not say. */
export interface Definition {
  readonly kind: "function" | "variable";
  readonly size: number;
}

export interface Loader {
  /** A handle, or the reason why there is none. Null stands for the process itself. */
  open(path: string | null, options: LoadOptions): ModuleHandle | string;
  close(handle: ModuleHandle): void;
  /** Why the last symbol was not found. */
  whyMissing(): string;
  /** The address that C uses for a symbol, on a system where the process can replace a library's own. */
  addressInUse?(symbol: FoundSymbol, options: LoadOptions): number;
  /** Describes the symbols that are found through a library, where the system tells. */
  definitionsThrough?(handle: ModuleHandle): (name: string, address: number) => Definition | undefined;
  /** Whether the memory at an address is known to be read-only. */
  isReadOnly?(address: number): boolean;
}

export const loader: Loader = isWindows ? windowsLoader : isDarwin ? darwinLoader : linuxLoader;

/**
 * Makes a relative path absolute: glibc and dyld would match it to a loaded library by its spelling, even after the working
 * folder has changed. A path that starts with `$ORIGIN` or `@rpath` is left for them to expand.
 */
const fromHere = (path: string): string =>
  !isWindows && /^[^/$@].*\//s.test(path) ? `${process.cwd()}/${path.replace(/^\.\//, "")}` : path;

/** Loads the first of `paths` that can be loaded. */
export function load(
  paths: readonly (string | null)[],
  options: LoadOptions,
): { path: string | null; handle: ModuleHandle } {
  const failures: Failure[] = [];
  for (const path of paths) {
    const file = path && realFile(fromHere(path));
    const outcome = loader.open(file, options);
    keepSubnormals();
    if (typeof outcome === "bigint") return { path, handle: outcome };
    failures.push({ path: path ?? "this process", file: file ?? "", reason: outcome });
  }
  throw loadError(failures, options);
}
