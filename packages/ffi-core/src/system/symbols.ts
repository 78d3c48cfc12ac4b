// The operating system's own functions, bound straight through the backend.
import { type Target, targetOf } from "@offsetof/layout-core";
import { backend, type Word } from "../backend.ts";
import { once } from "../once.ts";
import { darwin } from "./darwin.ts";
import { linux } from "./linux.ts";
import type { ModuleHandle, PosixSystem, System } from "./system.ts";
import { windows } from "./windows.ts";

export const isWindows: boolean = process.platform === "win32";
export const isDarwin: boolean = process.platform === "darwin";

/** The system that this process runs on, for code that never runs on Windows. */
export const posix: PosixSystem = isDarwin ? darwin : linux;
/** The system that this process runs on. */
export const system: System = isWindows ? windows : posix;

/** This process's target, if C can be called on it. */
export const hostTarget: () => Target = once(() => {
  const target = targetOf();
  if (target.arch === "x86_64" || target.arch === "aarch64") return target;
  throw new Error(`C can be called on x86-64 and AArch64; on ${target.name} there are layouts and codecs only`);
});

export type SystemFunction = (...args: number[]) => number;

/** A pointer is returned as a signed number, so that a made-up one such as `MAP_FAILED`, which is -1, stays exact. */
function bound(address: number, args: readonly Word[], returns?: Word): SystemFunction {
  const native = backend.bind(address, args, returns === "pointer" ? "i64" : returns);
  return (...values) => Number(native(...values) ?? 0);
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
  throw new AggregateError(failures, `${name} is in none of ${homes.join(", ")}`);
}

const finder = once(() => backend.bind(finderAddress(), ["i64", "pointer"], "pointer"));

/** The address in a loaded library of the symbol whose name is the C string at `name`, or 0. */
export const symbolNamedAt = (library: ModuleHandle, name: number): number => Number(finder()(library, name) ?? 0);

/** The names that the loader is reading, which nothing else may be keeping from the collector. */
const inUse: { bytes?: Uint8Array } = {};

/** The address of some text as a C string, which lasts until the next name is used. */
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

  /** The address of one of them in a loaded library, or 0. */
  addressIn(library: ModuleHandle, index: number): number {
    inUse.bytes = this.#bytes;
    return symbolNamedAt(library, this.#address + (this.#starts[index] as number));
  }
}

/** A symbol's address in a loaded library, or 0. */
export function symbolIn(library: ModuleHandle, name: string): number {
  return name.includes("\0") ? 0 : symbolNamedAt(library, cString(name));
}

/** The address of a function of the C library or, on Windows, of `dll`. */
export function systemAddress(name: string, dll = "kernel32.dll"): number {
  const address = isWindows ? backend.systemSymbol(dll, name) : symbolIn(posix.globalScope, name);
  if (address) return address;
  throw new Error(`the system has no function ${name}`);
}

/** A function of the system that takes and gives numbers, bound when it is first called. */
export function systemFunction(name: string, args: readonly Word[], returns?: Word, dll?: string): SystemFunction {
  const get = once(() => bound(systemAddress(name, dll), args, returns));
  return (...values) => get()(...values);
}
