// The FFI that each runtime has built in, behind one shape. Nothing here stands between a loop and the bound function.
import type { Run } from "./row.ts";

/** A bound function. Each FFI has types of its own for pointers, so these are left open. */
// biome-ignore lint/suspicious/noExplicitAny: the three FFIs' values have no type in common
export type Bound = (...args: any[]) => any;

/** Names of types that all three know. */
export type Word = "void" | "u8" | "i16" | "i32" | "u32" | "u64" | "f32" | "f64" | "pointer" | "buffer";

export interface OwnFfi {
  readonly name: string;
  bind(symbol: string, args: readonly Word[], returns: Word): Bound;
  /** Where it converts a string argument by itself. The function gives an `int`. */
  bindTakingText?(symbol: string): Bound;
  /** The ways to call a function of an `int` and read the string that it gives. */
  bindGivingText(symbol: string): Run[];
  /** Where it passes records by value, as buffers. */
  bindRecords?(symbol: string, args: readonly (Word | Word[])[], returns: Word | Word[]): Bound;
  /** Where it can call an address. */
  bindAddress?(address: bigint, args: readonly Word[], returns: Word): Bound;
  /** Its fastest form of an address. */
  pointerTo(address: bigint): unknown;
  /** A function pointer of the type `int (*)(int)`. */
  callback(run: (value: number) => number): unknown;
}

async function bunFfi(path: string): Promise<OwnFfi> {
  const { CFunction, CString, dlopen, JSCallback } = await import("bun:ffi");
  const bind = (symbol: string, args: readonly string[], returns: string): Bound =>
    dlopen(path, { [symbol]: { args, returns } as never }).symbols[symbol] as Bound;
  return {
    name: "bun:ffi",
    // A typed array passes faster for a pointer than for a buffer.
    bind: (symbol, args, returns) =>
      bind(
        symbol,
        args.map((word) => word.replace("buffer", "pointer")),
        returns,
      ),
    bindTakingText: (symbol) => bind(symbol, ["cstring"], "i32"),
    bindGivingText(symbol) {
      const address = bind(symbol, ["i32"], "pointer");
      return [bind(symbol, ["i32"], "cstring"), (nth: number) => String(new CString(address(nth)))];
    },
    bindAddress: (address, args, returns) =>
      CFunction({ ptr: Number(address), args, returns } as never) as unknown as Bound,
    pointerTo: Number,
    callback: (run) => new JSCallback(run, { args: ["i32"], returns: "i32" }).ptr,
  };
}

function denoFfi(path: string): OwnFfi {
  const { dlopen, UnsafeCallback, UnsafeFnPointer, UnsafePointer, UnsafePointerView } = Reflect.get(globalThis, "Deno");
  const typeOf = (word: Word | Word[]): unknown => (Array.isArray(word) ? { struct: word } : word);
  const bind: NonNullable<OwnFfi["bindRecords"]> = (symbol, args, returns) =>
    dlopen(path, { [symbol]: { parameters: args.map(typeOf), result: typeOf(returns) } }).symbols[symbol];
  return {
    name: "Deno's FFI",
    bind,
    bindRecords: bind,
    bindGivingText(symbol) {
      const address = bind(symbol, ["i32"], "pointer");
      return [(nth: number) => UnsafePointerView.getCString(address(nth))];
    },
    bindAddress(address, parameters, result) {
      const bound = new UnsafeFnPointer(UnsafePointer.create(address), { parameters, result });
      return bound.call.bind(bound);
    },
    pointerTo: (address) => UnsafePointer.create(address),
    callback: (run) => new UnsafeCallback({ parameters: ["i32"], result: "i32" }, run).pointer,
  };
}

function nodeFfi(path: string): OwnFfi | undefined {
  const ffi = process.getBuiltinModule?.("node:ffi");
  if (!ffi) return undefined;
  const [DynamicLibrary, readText] = ["DynamicLibrary", "toString"].map((name) => Reflect.get(ffi, name));
  // A library takes only one signature for each symbol.
  const bind = (symbol: string, args: readonly string[], returns: string): Bound =>
    new DynamicLibrary(path).getFunction(symbol, { arguments: args, return: returns });
  const callbacks = new DynamicLibrary(path);
  return {
    name: "node:ffi",
    bind,
    bindTakingText: (symbol) => bind(symbol, ["string"], "i32"),
    bindGivingText(symbol) {
      const address = bind(symbol, ["i32"], "pointer");
      return [(nth: number) => readText(address(nth))];
    },
    pointerTo: (address) => address,
    callback: (run) => callbacks.registerCallback({ arguments: ["i32"], return: "i32" }, run),
  };
}

/** Undefined on a Node that has none. */
export async function ownFfi(path: string): Promise<OwnFfi | undefined> {
  return process.versions.bun ? bunFfi(path) : process.versions.deno ? denoFfi(path) : nodeFfi(path);
}
