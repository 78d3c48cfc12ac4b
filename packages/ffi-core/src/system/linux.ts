import type { PosixSystem } from "./system.ts";

/** Linux with glibc or musl, which agree on all of this. */
export const linux: PosixSystem = {
  // glibc kept dlsym in libdl until 2.34, and musl has one library under two names.
  symbolFinder: { name: "dlsym", homes: (arch) => ["libc.so.6", "libdl.so.2", `libc.musl-${arch}.so.1`, "libc.so"] },
  errnoFunction: "__errno_location",
  // glibc's libm leads on to libc, and musl answers to this name itself.
  cLibrary: "libm.so.6",
  searchVariable: "LD_LIBRARY_PATH",
  fileNames: (name, version) => [version === undefined ? `lib${name}.so` : `lib${name}.so.${version}`],
  globalScope: 0n,
  openFlags: { lazy: 1, now: 2, local: 0, global: 0x100, noLoad: 4 },
  anonymousMapping: 0x22,
  cancelDisabled: 1,
};
