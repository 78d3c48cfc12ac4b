// A loader that is `dlopen` and no more. The loaders of Linux and macOS build on it.
import { posix } from "../system/symbols.ts";
import { closeLibrary, loaderMessage, openLibrary } from "./dlfcn.ts";
import type { Loader, LoadOptions } from "./loader.ts";

/** Unless told, every symbol is bound now, so that a missing one is an error here and not a crash later. */
export function flagsFor(options: LoadOptions): number {
  const { RTLD_GLOBAL, RTLD_LAZY, RTLD_LOCAL, RTLD_NOW } = posix.constants;
  return (options.allowUndefined ? RTLD_LAZY : RTLD_NOW) | (options.global ? RTLD_GLOBAL : RTLD_LOCAL);
}

export function isLoaded(path: string): boolean {
  const { RTLD_LAZY, RTLD_LOCAL, RTLD_NOLOAD } = posix.constants;
  const handle = openLibrary(path, RTLD_LAZY | RTLD_LOCAL | RTLD_NOLOAD);
  if (handle) closeLibrary(handle);
  return handle !== 0n;
}

export const posixLoader: Loader = {
  open: (path, options) => openLibrary(path, flagsFor(options)) || loaderMessage(),
  close: closeLibrary,
  whyMissing: loaderMessage,
};
