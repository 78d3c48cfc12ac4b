// The operating system's own functions, bound straight through the backend.
import { type Target, targetOf } from "@offsetof/layout-core";
import { backend, type Word } from "../backend.ts";
import { once } from "../once.ts";

export const isWindows: boolean = process.platform === "win32";
export const isDarwin: boolean = process.platform === "darwin";

/** This process's target, if C can be called on it. */
export const hostTarget: () => Target = once(() => {
  const target = targetOf();
  if (target.arch === "x86_64" || target.arch === "aarch64") return target;
  throw new Error(`C can be called on x86-64 and AArch64; on ${target.name} there are layouts and codecs only`);
});

export type SystemFunction = (...args: number[]) => number;

function bound(address: number, args: readonly Word[], returns?: Word): SystemFunction {
  const native = backend.bind(address, args, returns);
  return (...values) => Number(native(...values) ?? 0);
}

/** The address of `dlsym` or `GetProcAddress`. */
function finderAddress(): number {
  const { arch } = hostTarget();
  if (isWindows) return backend.systemSymbol("kernel32.dll", "GetProcAddress");
  // glibc kept dlsym in libdl until 2.34, and musl has one library under two names.
  const homes = isDarwin ? ["libSystem.B.dylib"] : ["libc.so.6", "libdl.so.2", `libc.musl-${arch}.so.1`, "libc.so"];
  const failures: unknown[] = [];
  for (const home of homes) {
    try {
      return backend.systemSymbol(home, "dlsym");
    } catch (error) {
      failures.push(error);
    }
  }
  throw new AggregateError(failures, `dlsym is in none of ${homes.join(", ")}`);
}

let lookUp: ((library: number, name: string) => number) | undefined;

/** A library may have thousands of symbols, so this does as little as it can for each. */
function symbolFinder(): NonNullable<typeof lookUp> {
  const find = backend.bind(finderAddress(), ["pointer", "pointer"], "pointer");
  const bytes = new Uint8Array(new ArrayBuffer(4096));
  const address = backend.addressOf(bytes);
  const encoder = new TextEncoder();
  return (library, name) => {
    if (name.length * 3 >= bytes.length || name.includes("\0")) return 0;
    bytes[encoder.encodeInto(name, bytes).written] = 0;
    return Number(find(library, address) ?? 0);
  };
}

/** A symbol's address in a loaded library, or 0. */
export function symbolIn(library: number, name: string): number {
  lookUp ??= symbolFinder();
  return lookUp(library, name);
}

/** The process's global scope: there an allocator that was preloaded hides the C library's, as it does for C. */
const globalScope = once((): number => {
  if (!isDarwin) return 0;
  return bound(backend.systemSymbol("libSystem.B.dylib", "dlopen"), ["pointer", "i32"], "pointer")(0, 2);
});

/** The address of a function of the C library or, on Windows, of `dll`. */
export function systemAddress(name: string, dll = "kernel32.dll"): number {
  const address = isWindows ? backend.systemSymbol(dll, name) : symbolIn(globalScope(), name);
  if (address) return address;
  throw new Error(`the system has no function ${name}`);
}

/** A function of the system that takes and gives numbers, bound when it is first called. */
export function systemFunction(name: string, args: readonly Word[], returns?: Word, dll?: string): SystemFunction {
  const get = once(() => bound(systemAddress(name, dll), args, returns));
  return (...values) => get()(...values);
}
