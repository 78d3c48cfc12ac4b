// The operating system's own functions, bound straight through the backend.
import { type Target, targetOf } from "@offsetof/layout-core";
import { backend, type NativeFunction, type Word } from "../backend.ts";
import { once } from "../once.ts";
import { darwin } from "./darwin.ts";
import { linux } from "./linux.ts";
import { dllOf, prototypeOf, type SystemName, type SystemType } from "./prototypes.ts";
import type { ModuleHandle, PosixSystem, System } from "./system.ts";
import { windows } from "./windows.ts";

export const isWindows: boolean = process.platform === "win32";
export const isDarwin: boolean = process.platform === "darwin";

/** The system that this process runs on, for code that never runs on Windows. */
export const posix: PosixSystem = isDarwin ? darwin : linux;
/** The system that this process runs on. */
export const system: System = isWindows ? windows : posix;

/** `RTLD_DEFAULT`. Looking there finds a preloaded allocator in place of the C library's, as C code does. */
export const globalScope: ModuleHandle = BigInt(posix.constants.RTLD_DEFAULT);

/** This process's target, if C can be called on it. */
export const hostTarget: () => Target = once(() => {
  const target = targetOf();
  if (target.arch === "x86_64" || target.arch === "aarch64") return target;
  throw new Error(`C can be called on x86-64 and AArch64; on ${target.name} there are layouts and codecs only`);
});

export type SystemFunction = (...args: number[]) => number;

const words: Record<SystemType, Word> = {
  pointer: "pointer",
  thread: "pointer",
  size: "pointer",
  handle: "i64",
  long: "i64",
  int: "i32",
  uint: "u32",
  byte: "u8",
};

/** Binds a function of the system by its prototype. Its result is a number or a bigint, as the backend gives it. */
export function bindSystem(name: SystemName, address = systemAddress(name)): NativeFunction {
  const [returns, ...args] = prototypeOf(name);
  // `MAP_FAILED` is -1, which a number holds exactly only with its sign.
  const result = name === "mmap" ? "i64" : returns === "void" ? undefined : words[returns];
  return backend.bind(
    address,
    args.map((type) => words[type]),
    result,
  );
}

/** The address of `dlsym` or `GetProcAddress`. */
function finderAddress(): number {
  const { name } = system.symbolFinder;
  const homes = system.symbolFinder.homes(hostTarget().arch);
  const failures: unknown[] = [];
  for (const home of homes) {
    try {
      return backend.systemSymbol(home, name);
    } catch (error) {
      failures.push(error);
    }
  }
  // What Bun 1.5 and Bun 1.3 say when they cannot make the code for a call.
  if (failures.some((failure) => /requires the JIT|mprotect failed/.test(String(failure)))) {
    const cures = `leave BUN_JSC_useJIT unset, and ${system.executableMemoryCure}`;
    throw new AggregateError(failures, `Bun cannot call C without its JIT and executable memory: ${cures}`);
  }
  throw new AggregateError(failures, `${name} is in none of ${homes.join(", ")}`);
}

const finder = once(() => bindSystem(system.symbolFinder.name, finderAddress()));

/** The address in a loaded library of the symbol whose name is the C string at `name`, or 0. */
export const symbolNamedAt = (library: ModuleHandle, name: number): number => Number(finder()(library, name) ?? 0);

/** Keeps the name that C is reading from being collected. */
const inUse: { bytes?: Uint8Array } = {};

/** The address of some text as a C string, which lasts until the next call of this or of `addressIn`. */
export function cString(text: string): number {
  inUse.bytes = new TextEncoder().encode(`${text}\0`);
  return backend.addressOf(inUse.bytes);
}

/** Names as C strings. A library may have thousands, so they are encoded together and once. */
export class SymbolNames {
  readonly #bytes: Uint8Array;
  readonly #address: number;
  readonly #starts: Uint32Array;

  constructor(names: readonly string[]) {
    const text = names.join("\0");
    const encoder = new TextEncoder();
    this.#bytes = encoder.encode(`${text}\0`);
    this.#address = backend.addressOf(this.#bytes);
    this.#starts = new Uint32Array(names.length);
    const isAscii = this.#bytes.length === text.length + 1;
    for (let index = 0, start = 0; index < names.length; index++) {
      const name = names[index] as string;
      // C would see only the start of a name with a NUL in it. The last byte is an empty name.
      this.#starts[index] = name.includes("\0") ? this.#bytes.length - 1 : start;
      start += (isAscii ? name : encoder.encode(name)).length + 1;
    }
  }

  /** The address of the name at `index` in a loaded library, or 0. */
  addressIn(library: ModuleHandle, index: number): number {
    inUse.bytes = this.#bytes;
    return symbolNamedAt(library, this.#address + (this.#starts[index] as number));
  }
}

/** A symbol's address in a loaded library, or 0. */
export function symbolIn(library: ModuleHandle, name: string): number {
  return name.includes("\0") ? 0 : symbolNamedAt(library, cString(name));
}

/** The address of a function of the system. On Windows, `dll` may name another DLL than its usual one. */
export function systemAddress(name: SystemName, dll?: string): number {
  const address = isWindows ? backend.systemSymbol(dll ?? dllOf(name), name) : symbolIn(globalScope, name);
  if (address) return address;
  throw new Error(`the system has no function ${name}`);
}

/** A function of the system that takes and gives numbers, bound when it is first called. */
export function systemFunction(name: SystemName): SystemFunction {
  const get = once(() => bindSystem(name));
  return (...values) => Number(get()(...values) ?? 0);
}
