import type { PosixSystem } from "./system.ts";

/** Where dyld looks by itself, and then the folders of Homebrew and MacPorts, where it does not (see dlopen(3)). */
const folders = ["", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"];

/** macOS. The constants are those of Apple's dlfcn.h, mman.h and pthread.h. */
export const darwin: PosixSystem = {
  symbolFinder: { name: "dlsym", homes: () => ["libSystem.B.dylib"] },
  errnoFunction: "__error",
  cLibrary: "libSystem.B.dylib",
  searchVariable: "DYLD_LIBRARY_PATH",
  fileNames: (name, version) =>
    folders.map((folder) => `${folder}lib${name}${version === undefined ? "" : `.${version}`}.dylib`),
  globalScope: -2n,
  openFlags: { lazy: 1, now: 2, local: 4, global: 8, noLoad: 0x10 },
  anonymousMapping: 0x1002,
  cacheFlusher: "sys_icache_invalidate",
  cancelDisabled: 0,
  // The hardened runtime asks this of a program that makes pages executable without `MAP_JIT`.
  executableMemoryCure:
    "sign the app with the entitlement com.apple.security.cs.allow-unsigned-executable-memory, since allow-jit does not cover it",
};
