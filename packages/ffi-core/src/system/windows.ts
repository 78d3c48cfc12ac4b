import type { System } from "./system.ts";

/** Windows, with the Universal C Runtime. */
export const windows = {
  symbolFinder: { name: "GetProcAddress", homes: () => ["kernel32.dll"] },
  errnoFunction: "_errno",
  cLibrary: "ucrtbase.dll",
  searchVariable: "PATH",
  // libtool and Meson put the version after a hyphen, and zlib is zlib1.dll. Most other DLLs have no version in their name.
  fileNames: (name, version) => [
    ...(version === undefined
      ? []
      : [`${name}-${version}.dll`, `lib${name}-${version}.dll`, `${name}lib${version}.dll`]),
    `${name}.dll`,
    `lib${name}.dll`,
  ],
  executableMemoryCure: "turn off Arbitrary Code Guard for this program",
  constants: {
    ERROR_MOD_NOT_FOUND: 126,
    ERROR_PROC_NOT_FOUND: 127,
    FORMAT_MESSAGE_FROM_SYSTEM: 0x1000,
    FORMAT_MESSAGE_IGNORE_INSERTS: 0x200,
    INFINITE: 0xffffffff,
    LOAD_WITH_ALTERED_SEARCH_PATH: 8,
    MAX_PATH: 260,
    MEM_COMMIT: 0x1000,
    MEM_PRIVATE: 0x20000,
    MEM_RELEASE: 0x8000,
    MEM_RESERVE: 0x2000,
    PAGE_EXECUTE_READ: 0x20,
    PAGE_READONLY: 2,
    PAGE_READWRITE: 4,
    PAGE_WRITECOPY: 8,
    STACK_SIZE_PARAM_IS_A_RESERVATION: 0x10000,
    STD_ERROR_HANDLE: 0xfffffff4,
  },
} satisfies System;

/** The offsets of the members that we read in Windows' records, and each record's size where we need it. */
export const windowsRecords = {
  IMAGE_DOS_HEADER: { e_lfanew: 0x3c },
  IMAGE_IMPORT_DESCRIPTOR: { Name: 12, sizeof: 20 },
  IMAGE_NT_HEADERS64: { "OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT]": 0x90 },
  MEMORY_BASIC_INFORMATION: { BaseAddress: 0, AllocationBase: 8, RegionSize: 24, Protect: 36, Type: 40, sizeof: 48 },
  NT_TIB: { StackBase: 8, StackLimit: 16 },
} as const;
