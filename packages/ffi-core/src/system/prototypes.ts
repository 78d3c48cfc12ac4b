// The prototype of every function of the system that we call, from JavaScript or from our machine code.
// test/system-headers.test.ts has a C compiler check them against each system's own headers.

/**
 * A C type, as far as a call depends on it. JavaScript holds a `pointer` in a number, and a `handle`, which may use all
 * 64 bits, in a bigint. `long` is signed and has 64 bits. `thread` is `pthread_t`.
 */
export type SystemType = "pointer" | "handle" | "thread" | "size" | "long" | "int" | "uint" | "byte";

/** The result comes first, as in C. */
export type SystemPrototype = readonly [returns: SystemType | "void", ...args: SystemType[]];

type Prototypes = Readonly<Record<string, SystemPrototype>>;

export const standardFunctions = {
  calloc: ["pointer", "size", "size"],
  free: ["void", "pointer"],
  malloc: ["pointer", "size"],
  memcpy: ["pointer", "pointer", "pointer", "size"],
  memmove: ["pointer", "pointer", "pointer", "size"],
  memset: ["pointer", "pointer", "int", "size"],
  strchr: ["pointer", "pointer", "int"],
  strlen: ["size", "pointer"],
} as const satisfies Prototypes;

export const posixFunctions = {
  clock_gettime: ["int", "int", "pointer"],
  dlclose: ["int", "handle"],
  dlerror: ["pointer"],
  dlopen: ["handle", "pointer", "int"],
  dlsym: ["pointer", "handle", "pointer"],
  mmap: ["pointer", "pointer", "size", "int", "int", "int", "long"],
  mprotect: ["int", "pointer", "size", "int"],
  munmap: ["int", "pointer", "size"],
  pthread_attr_destroy: ["int", "pointer"],
  pthread_attr_init: ["int", "pointer"],
  pthread_attr_setstacksize: ["int", "pointer", "size"],
  pthread_cond_broadcast: ["int", "pointer"],
  pthread_cond_destroy: ["int", "pointer"],
  pthread_cond_init: ["int", "pointer", "pointer"],
  pthread_cond_timedwait: ["int", "pointer", "pointer", "pointer"],
  pthread_cond_wait: ["int", "pointer", "pointer"],
  pthread_create: ["int", "pointer", "pointer", "pointer", "pointer"],
  pthread_detach: ["int", "thread"],
  pthread_join: ["int", "thread", "pointer"],
  pthread_mutex_init: ["int", "pointer", "pointer"],
  pthread_mutex_lock: ["int", "pointer"],
  pthread_mutex_unlock: ["int", "pointer"],
  pthread_self: ["thread"],
  pthread_setcancelstate: ["int", "int", "pointer"],
  write: ["long", "int", "pointer", "size"],
} as const satisfies Prototypes;

export const darwinFunctions = {
  __error: ["pointer"],
  pthread_get_stackaddr_np: ["pointer", "thread"],
  pthread_get_stacksize_np: ["size", "thread"],
  sys_icache_invalidate: ["void", "pointer", "size"],
} as const satisfies Prototypes;

export const linuxFunctions = {
  __errno_location: ["pointer"],
  at_quick_exit: ["int", "pointer"],
  close: ["int", "int"],
  dladdr: ["int", "pointer", "pointer"],
  fflush: ["int", "pointer"],
  getpagesize: ["int"],
  getrlimit: ["int", "int", "pointer"],
  gettid: ["int"],
  lseek: ["long", "int", "long", "int"],
  memfd_create: ["int", "pointer", "uint"],
  open: ["int", "pointer", "int"],
  pread: ["long", "int", "pointer", "size", "long"],
  pthread_attr_getstack: ["int", "pointer", "pointer", "pointer"],
  pthread_getattr_np: ["int", "thread", "pointer"],
  readlink: ["long", "pointer", "pointer", "size"],
  realpath: ["pointer", "pointer", "pointer"],
} as const satisfies Prototypes;

export const glibcFunctions = {
  __cxa_at_quick_exit: ["int", "pointer", "pointer"],
  dlvsym: ["pointer", "handle", "pointer", "pointer"],
  fcloseall: ["int"],
} as const satisfies Prototypes;

/** By the DLL that has them. The standard functions are in ucrtbase.dll too. */
export const windowsFunctions = {
  "kernel32.dll": {
    _lwrite: ["uint", "int", "pointer", "uint"],
    AcquireSRWLockExclusive: ["void", "pointer"],
    CloseHandle: ["int", "pointer"],
    CreateThread: ["pointer", "pointer", "size", "pointer", "pointer", "uint", "pointer"],
    FlushInstructionCache: ["int", "handle", "pointer", "size"],
    FormatMessageW: ["uint", "uint", "pointer", "uint", "uint", "pointer", "uint", "pointer"],
    FreeLibrary: ["int", "handle"],
    GetACP: ["uint"],
    GetCurrentProcess: ["handle"],
    GetCurrentThreadId: ["uint"],
    GetLastError: ["uint"],
    GetModuleHandleW: ["handle", "pointer"],
    GetProcAddress: ["pointer", "handle", "pointer"],
    GetStdHandle: ["handle", "uint"],
    LoadLibraryExW: ["handle", "pointer", "pointer", "uint"],
    ReleaseSRWLockExclusive: ["void", "pointer"],
    RtlAddFunctionTable: ["byte", "pointer", "uint", "size"],
    RtlDeleteFunctionTable: ["byte", "pointer"],
    SetLastError: ["void", "uint"],
    SleepConditionVariableSRW: ["int", "pointer", "pointer", "uint", "uint"],
    VirtualAlloc: ["pointer", "pointer", "size", "uint", "uint"],
    VirtualFree: ["int", "pointer", "size", "uint"],
    VirtualProtect: ["int", "pointer", "size", "uint", "pointer"],
    VirtualQuery: ["size", "pointer", "pointer", "size"],
    WaitForSingleObject: ["uint", "pointer", "uint"],
    WakeAllConditionVariable: ["void", "pointer"],
  },
  "ole32.dll": {
    CoTaskMemAlloc: ["pointer", "size"],
    CoTaskMemFree: ["void", "pointer"],
  },
  "oleaut32.dll": {
    SysAllocStringByteLen: ["pointer", "pointer", "uint"],
    SysFreeString: ["void", "pointer"],
  },
  "ucrtbase.dll": {
    _errno: ["pointer"],
  },
  "user32.dll": {
    GetWindowThreadProcessId: ["uint", "pointer", "pointer"],
  },
} as const satisfies Record<string, Prototypes>;

type Dll = keyof typeof windowsFunctions;

/** The name of a function that has a prototype here. */
export type SystemName =
  | keyof (typeof standardFunctions & typeof posixFunctions & typeof darwinFunctions)
  | keyof (typeof linuxFunctions & typeof glibcFunctions)
  | { [Name in Dll]: keyof (typeof windowsFunctions)[Name] }[Dll];

const tables: readonly Prototypes[] = [
  ...[standardFunctions, posixFunctions, darwinFunctions, linuxFunctions, glibcFunctions],
  ...Object.values(windowsFunctions),
];

export const prototypeOf = (name: SystemName): SystemPrototype =>
  tables.find((table) => name in table)?.[name] as SystemPrototype;

/** The DLL that has a function on Windows. */
export const dllOf = (name: SystemName): string =>
  Object.entries(windowsFunctions).find(([, table]) => name in table)?.[0] ?? "ucrtbase.dll";
