import type { PosixSystem } from "./system.ts";

/** Where dyld looks by itself, and then the folders of Homebrew and MacPorts, where it does not (see dlopen(3)). */
const folders = ["", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"];

/** macOS. The constants are those of dyld's dlfcn.h. */
export const darwin: PosixSystem = {
  symbolFinder: { name: "dlsym", homes: () => ["libSystem.B.dylib"] },
  errnoFunction: "__error",
  cLibrary: "libSystem.B.dylib",
  searchVariable: "DYLD_LIBRARY_PATH",
  fileNames: (name, version) =>
    folders.map((folder) => `${folder}lib${name}${version === undefined ? "" : `.${version}`}.dylib`),
  globalScope: -2n,
  openFlags: { lazy: 1, now: 2, local: 4, global: 8, noLoad: 0x10 },
};
