import type { Backend, NativeFunction, Word } from "@offsetof/ffi-core";
import { pipeDoorbell } from "./doorbell.ts";
import { koffi } from "./koffi.ts";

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

/** koffi unloads a library when its object is collected. */
const libraries = new Map<string, ReturnType<typeof koffi.load>>();

/** koffi runs C on a stack of its own, of 2 MiB. This gives C the 8 MiB that it has on Bun and in async calls. */
function enlargeStack(): void {
  try {
    if (koffi.config().sync_stack_size === 2 ** 21) koffi.config({ sync_stack_size: 2 ** 23 });
  } catch {
    // The program has used koffi already, which then keeps its settings.
  }
}

export const koffiBackend: Backend = {
  systemSymbol(library, name) {
    if (libraries.size === 0) enlargeStack();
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
  addressOf: (view) => Number(koffi.address(view)),
  memoryAt: (address, size) => koffi.view(BigInt(address), size),
  entryTo: (run) => Number(koffi.register(run, koffi.pointer(koffi.proto("void", [])))),
  doorbell: pipeDoorbell,
  atThreadEnd(address) {
    const addHook = koffi.load(null).func("napi_add_env_cleanup_hook", "int", ["void *", "uintptr_t", "void *"]);
    addHook(koffi.node.env, address, null);
  },
};
