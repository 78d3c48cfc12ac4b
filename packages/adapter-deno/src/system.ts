// The system's own loader, since Deno's FFI gives no address for a function.
import type { NativeFunction } from "@offsetof/ffi-core";
import { deno } from "./deno.ts";
import { addressOf, bindPointer, definitionOf, pointerTo } from "./words.ts";

/** A loader. A library's name of null stands for Deno's executable. */
export interface SystemLoader {
  symbol(library: string | null, name: string): number;
  /** The absolute path of some library that is already loaded. */
  loadedPath(): string;
}

/** Calls a function whose last argument is a C string. */
function withText(call: NativeFunction, text: string, ...before: (number | bigint)[]): bigint {
  const bytes = new TextEncoder().encode(`${text}\0`);
  const result = call(...before, addressOf(bytes));
  // Using the bytes here stops them being collected during the call.
  bytes.fill(0);
  return result as bigint;
}

/** Every library that is asked for is already among the process's. Deno runs on no Linux but glibc's. */
export function posixLoader(): SystemLoader {
  const [home, everywhere] = process.platform === "darwin" ? ["libSystem.B.dylib", -2] : ["libdl.so.2", 0];
  const { dlsym } = deno.dlopen(home, { dlsym: definitionOf(["i64", "pointer"], "pointer") }).symbols;
  const symbol = (_library: string | null, name: string): number => Number(withText(dlsym, name, everywhere));
  return {
    symbol,
    loadedPath() {
      const [info, dladdr] = [new BigUint64Array(4), symbol(null, "dladdr")];
      bindPointer(dladdr, ["pointer", "pointer"], "i32")(dladdr, addressOf(info));
      return deno.UnsafePointerView.getCString(pointerTo(Number(/* dli_fname */ info[0])));
    },
  };
}

export function windowsLoader(): SystemLoader {
  const { LoadLibraryA, GetModuleHandleW, GetProcAddress, GetModuleFileNameW } = deno.dlopen("kernel32.dll", {
    LoadLibraryA: definitionOf(["pointer"], "pointer"),
    GetModuleHandleW: definitionOf(["pointer"], "pointer"),
    GetProcAddress: definitionOf(["pointer", "pointer"], "pointer"),
    GetModuleFileNameW: definitionOf(["pointer", "pointer", "u32"], "u32"),
  }).symbols;
  return {
    symbol(library, name) {
      const module = library === null ? (GetModuleHandleW(0) as bigint) : withText(LoadLibraryA, library);
      return module ? Number(withText(GetProcAddress, name, module)) : 0;
    },
    loadedPath() {
      const path = new Uint16Array(/* MAX_PATH */ 260);
      const length = GetModuleFileNameW(withText(LoadLibraryA, "kernel32.dll"), addressOf(path), path.length);
      return String.fromCharCode(...path.subarray(0, Number(length)));
    },
  };
}
