// A loader that is `dlopen` and no more. That suits macOS, where a library names the library of each thing it imports.

import { posix } from "../system/symbols.ts";
import { closeLibrary, loaderMessage, openLibrary } from "./dlfcn.ts";
import type { Loader, LoadOptions } from "./loader.ts";

/** Unless told, every symbol is bound now, so that a missing one is an error here and not a crash later. */
export function flagsFor(options: LoadOptions): number {
  const flags = posix.openFlags;
  return (options.allowUndefined ? flags.lazy : flags.now) | (options.global ? flags.global : flags.local);
}

export const posixLoader: Loader = {
  open: (path, options) => openLibrary(path, flagsFor(options)) || loaderMessage(),
  close: closeLibrary,
  whyMissing: loaderMessage,
};
