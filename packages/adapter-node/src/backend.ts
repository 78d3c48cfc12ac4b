import type { Backend, NativeFunction, Word } from "@offsetof/ffi-core";
import { koffi } from "./koffi.ts";
import { nodeFfiEntry } from "./node-ffi.ts";

const words: Record<Word, string> = {
  i8: "int8_t",
  u8: "uint8_t",
  i16: "int16_t",
  u16: "uint16_t",
  i32: "int32_t",
  u32: "uint32_t",
  i64: "int64_t",
  u64: "uint64_t",
  f32: "float",
  f64: "double",
  pointer: "uintptr_t",
};

const isDeno = process.versions.deno !== undefined;

/** Deno's Node-API takes any view for a Buffer, and then koffi cannot read a `DataView`. */
const asBytes = (view: ArrayBufferView): ArrayBufferView =>
  "length" in view ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** koffi unloads a library when its object is collected. */
const libraries = new Map<string, ReturnType<typeof koffi.load>>();

export const koffiBackend: Backend = {
  systemSymbol(library, name) {
    const loaded = libraries.get(library) ?? koffi.load(library);
    libraries.set(library, loaded);
    return Number(koffi.address(loaded.symbol(name)));
  },
  bind(address, args, returns): NativeFunction {
    const prototype = koffi.proto(
      returns ? words[returns] : "void",
      args.map((word) => words[word]),
    );
    return koffi.decode(BigInt(address), prototype);
  },
  // Each argument costs koffi a call into Node-API.
  passesScalarsCheaply: false,
  addressOf: (view) => Number(koffi.address(isDeno ? asBytes(view) : view)),
  memoryAt: (address, size) => koffi.view(BigInt(address), size),
  entryTo: (run) => Number(koffi.register(run, koffi.pointer(koffi.proto("void", [])))),
  fastEntry: nodeFfiEntry,
  nodeApi() {
    const runtime = koffi.load(null);
    return {
      env: Number(koffi.address(koffi.node.env)),
      addressOf: (name) => Number(koffi.address(runtime.symbol(name))),
    };
  },
};
