import type { PosixSystem } from "./system.ts";

/** Linux with glibc or musl, which agree on all of this. */
export const linux = {
  // glibc kept dlsym in libdl until 2.34, and musl has one library under two names.
  symbolFinder: { name: "dlsym", homes: (arch) => ["libc.so.6", "libdl.so.2", `libc.musl-${arch}.so.1`, "libc.so"] },
  errnoFunction: "__errno_location",
  // glibc's libm depends on libc, so it gives the symbols of both. musl takes this name to mean itself.
  cLibrary: "libm.so.6",
  searchVariable: "LD_LIBRARY_PATH",
  fileNames: (name, version) => [version === undefined ? `lib${name}.so` : `lib${name}.so.${version}`],
  executableMemoryCure: "turn off systemd's MemoryDenyWriteExecute for this service, or allow SELinux's execmem",
  constants: {
    CLOCK_REALTIME: 0,
    MAP_ANON: 0x20,
    MAP_PRIVATE: 2,
    MFD_CLOEXEC: 1,
    O_CLOEXEC: 0x80000,
    O_NONBLOCK: 0x800,
    O_RDONLY: 0,
    PATH_MAX: 4096,
    PROT_EXEC: 4,
    PROT_READ: 1,
    PROT_WRITE: 2,
    PTHREAD_CANCEL_DISABLE: 1,
    RLIMIT_STACK: 3,
    RTLD_DEFAULT: 0,
    RTLD_GLOBAL: 0x100,
    RTLD_LAZY: 1,
    RTLD_LOCAL: 0,
    RTLD_NOLOAD: 4,
    RTLD_NOW: 2,
    SEEK_END: 2,
    STDERR_FILENO: 2,
  },
} satisfies PosixSystem;
