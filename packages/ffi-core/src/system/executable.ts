// Memory for our own machine code. It is never writable and executable at once.
import { backend } from "../backend.ts";
import { bindSystem, isWindows, posix, system, systemFunction } from "./symbols.ts";
import { windows } from "./windows.ts";

const virtualAlloc = systemFunction("VirtualAlloc");
const virtualProtect = systemFunction("VirtualProtect");
const addFunctionTable = systemFunction("RtlAddFunctionTable");
const memcpy = systemFunction("memcpy");
const mmap = systemFunction("mmap");
const mprotect = systemFunction("mprotect");
const flushCache = posix.cacheFlusher && systemFunction(posix.cacheFlusher);

interface Pages {
  /** Readable and writable pages. A failure is 0 or -1. */
  map(size: number): number;
  /** Makes them readable and executable. */
  seal(address: number, size: number): boolean;
}

const windowsPages: Pages = {
  map(size) {
    const { MEM_COMMIT, MEM_RESERVE, PAGE_READWRITE } = windows.constants;
    return virtualAlloc(0, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
  },
  seal(address, size) {
    const previous = new Uint32Array(new ArrayBuffer(4));
    if (!virtualProtect(address, size, windows.constants.PAGE_EXECUTE_READ, backend.addressOf(previous))) return false;
    const thisProcess = bindSystem("GetCurrentProcess")() as bigint;
    return previous[0] !== 0 && bindSystem("FlushInstructionCache")(thisProcess, address, size) !== 0;
  },
};

const { MAP_ANON, MAP_JIT = 0, MAP_PRIVATE, PROT_EXEC, PROT_READ, PROT_WRITE } = posix.constants;

const mapWith = (flags: number, size: number): number =>
  mmap(0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | flags, -1, 0);

const posixPages: Pages = {
  // macOS's hardened runtime kills a process that runs code from any other mapping than a `MAP_JIT` one, although
  // `mprotect` succeeds. It may refuse the flag to an app without allow-jit, which can have another entitlement that serves.
  // The mapping must never be writable and executable at once: on arm64, `mprotect` could then no longer change it.
  map(size) {
    const address = mapWith(MAP_JIT, size);
    return address === -1 ? mapWith(0, size) : address;
  },
  seal(address, size) {
    flushCache?.(address, size);
    return mprotect(address, size, PROT_READ | PROT_EXEC) === 0;
  },
};

/** Puts code in pages of its own, and gives their address. */
export function install(code: Uint8Array): number {
  const pages = isWindows ? windowsPages : posixPages;
  const address = pages.map(code.length);
  if (address <= 0) throw new RangeError("out of memory: the system has no pages for offsetof's machine code");
  memcpy(address, backend.addressOf(code), code.length);
  // Using `code` again here stops it being collected during the copy.
  if (pages.seal(address, code.length)) return address;
  throw new Error(
    `the system refuses executable memory, which calling C needs even without a JIT: ${system.executableMemoryCure}`,
  );
}

/** Tells Windows how to unwind through code that is in no DLL. Exceptions, `longjmp` and stack traces all need it. */
export function registerFunctionTable(table: number, count: number, base: number): void {
  if (!addFunctionTable(table, count, base)) throw new Error("Windows refuses the unwind data of offsetof's routines");
}
