import type { PosixSystem } from "./system.ts";

/** The folders of Homebrew and MacPorts, where dyld does not look by itself (see dlopen(3)). */
const packageFolders = ["/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"];

/** macOS. */
export const darwin: PosixSystem = {
  symbolFinder: { name: "dlsym", homes: () => ["libSystem.B.dylib"] },
  errnoFunction: "__error",
  cLibrary: "libSystem.B.dylib",
  searchVariable: "DYLD_LIBRARY_PATH",
  fileNames: (name, version) =>
    ["", ...packageFolders].map((folder) => `${folder}lib${name}${version === undefined ? "" : `.${version}`}.dylib`),
  // Under the hardened runtime, code runs only from a `MAP_JIT` mapping, which takes this entitlement.
  executableMemoryCure: "sign the app with the entitlement com.apple.security.cs.allow-jit",
  cacheFlusher: "sys_icache_invalidate",
  constants: {
    CLOCK_REALTIME: 0,
    MAP_ANON: 0x1000,
    MAP_JIT: 0x800,
    MAP_PRIVATE: 2,
    PROT_EXEC: 4,
    PROT_READ: 1,
    PROT_WRITE: 2,
    PTHREAD_CANCEL_DISABLE: 0,
    RTLD_DEFAULT: -2,
    RTLD_GLOBAL: 8,
    RTLD_LAZY: 1,
    RTLD_LOCAL: 4,
    RTLD_NOLOAD: 0x10,
    RTLD_NOW: 2,
    STDERR_FILENO: 2,
  },
};
