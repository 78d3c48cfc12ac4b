// Where a C function leaves its error code.
import { Fault } from "@offsetof/layout-core/fault";
import { once } from "../once.ts";
import { Snapshot } from "./snapshot.ts";
import { isWindows, symbolIn, system, systemAddress } from "./symbols.ts";
import type { ModuleHandle } from "./system.ts";
import { windowsRecords } from "./windows.ts";

interface Module {
  readonly path: string;
  /** 0 if the symbols came from a loader function, and not from a library that we opened. */
  readonly handle: ModuleHandle;
}

/** The `errno` function of the system's C library. */
const usual = once(() => systemAddress(system.errnoFunction));

/** The DLLs that a loaded 64-bit module imports from, by its PE headers. */
function importsOf(module: number): string[] {
  const memory = new Snapshot();
  const word = (offset: number): number => memory.u32(module + offset);
  const { IMAGE_DOS_HEADER, IMAGE_NT_HEADERS64, IMAGE_IMPORT_DESCRIPTOR: descriptor } = windowsRecords;
  const headers = word(IMAGE_DOS_HEADER.e_lfanew);
  const first = word(headers + IMAGE_NT_HEADERS64["OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT]"]);
  const names: string[] = [];
  for (let entry = first; entry && word(entry + descriptor.Name); entry += descriptor.sizeof)
    names.push(memory.text(module + word(entry + descriptor.Name)));
  return names;
}

/** Each of Windows' C runtimes has an `errno` of its own. MinGW's libraries often use the old msvcrt's. */
function sourceIn({ path, handle }: Module): number {
  const own = symbolIn(handle, "_errno");
  if (own) return own;
  const imports = importsOf(Number(handle));
  const other = imports.find((name) => /^(msvcr(t|\d+d?)|ucrtbased)\.dll$/i.test(name));
  if (other) return systemAddress("_errno", other);
  if (imports.some((name) => /^(api-ms-win-crt-|ucrtbase\.)/i.test(name))) return usual();
  throw new Fault(
    `errno cannot be captured: the library ${path} imports no C runtime, so its errno, if it has one, is private. ` +
      "Build it with /MD, have it export _errno, or use win32Error: true if it reports through GetLastError()",
  );
}

const sources = new WeakMap<Module, number>();

/** The C function that gives `errno`'s address, or 0 for `GetLastError`. Off Windows that is `errno` too, as in .NET. */
export function errnoSource({ errno, library }: { errno?: boolean | undefined; library?: Module | undefined }): number {
  if (isWindows && !errno) return 0;
  if (!isWindows || !library?.handle) return usual();
  const source = sources.get(library) ?? sourceIn(library);
  sources.set(library, source);
  return source;
}
