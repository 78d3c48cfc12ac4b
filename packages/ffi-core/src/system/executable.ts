// Memory for our own machine code. It is never writable and executable at once.
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { backend } from "../backend.ts";
import { isWindows, posix, system, systemAddress, systemFunction } from "./symbols.ts";

const virtualAlloc = systemFunction("VirtualAlloc", ["pointer", "pointer", "u32", "u32"], "pointer");
const virtualProtect = systemFunction("VirtualProtect", ["pointer", "pointer", "u32", "pointer"], "i32");
const addFunctionTable = systemFunction("RtlAddFunctionTable", ["pointer", "u32", "pointer"], "u8");
const memcpy = systemFunction("memcpy", ["pointer", "pointer", "pointer"], undefined, "ucrtbase.dll");
const mmap = systemFunction("mmap", ["pointer", "pointer", "i32", "i32", "i32", "pointer"], "pointer");
const mprotect = systemFunction("mprotect", ["pointer", "pointer", "i32"], "i32");
const flushCache = posix.cacheFlusher ? systemFunction(posix.cacheFlusher, ["pointer", "pointer"]) : undefined;

interface Pages {
  /** Readable and writable pages. A failure is 0 or -1. */
  map(size: number): number;
  /** Makes them readable and executable. */
  seal(address: number, size: number): boolean;
}

const windowsPages: Pages = {
  map: (size) => virtualAlloc(0, size, /* MEM_COMMIT | MEM_RESERVE */ 0x3000, /* PAGE_READWRITE */ 4),
  seal(address, size) {
    const previous = new Uint32Array(new ArrayBuffer(4));
    if (!virtualProtect(address, size, /* PAGE_EXECUTE_READ */ 0x20, backend.addressOf(previous))) return false;
    const flush = backend.bind(systemAddress("FlushInstructionCache"), ["i64", "pointer", "pointer"], "i32");
    return previous[0] !== 0 && flush(/* this process */ -1n, address, size) !== 0;
  },
};

const posixPages: Pages = {
  map: (size) => mmap(0, size, /* read, write */ 3, posix.anonymousMapping, -1, 0),
  seal(address, size) {
    flushCache?.(address, size);
    return mprotect(address, size, /* read, execute */ 5) === 0;
  },
};

/** Puts code in pages of its own, for as long as the process lives: another thread may be running it at any time. */
export function install(code: Uint8Array): number {
  const pages = isWindows ? windowsPages : posixPages;
  const size = alignUp(code.length, 16384);
  const address = pages.map(size);
  if (address > 0 && Number.isSafeInteger(address)) {
    memcpy(address, backend.addressOf(code), code.length);
    // Using `code` again here stops it being collected during the copy.
    if (pages.seal(address, code.length)) return address;
  }
  const cure = system.executableMemoryCure ? `: ${system.executableMemoryCure}` : "";
  throw new Error(
    `the system refuses executable memory, which calling C needs just as the JavaScript engine does${cure}`,
  );
}

/** Tells Windows how to unwind through code that is in no DLL. Exceptions, `longjmp` and stack traces all need it. */
export function registerFunctionTable(table: number, count: number, base: number): void {
  if (!addFunctionTable(table, count, base)) throw new Error("Windows refuses the unwind data of offsetof's routines");
}
