import { CFunction, dlopen, JSCallback, type Pointer, ptr, toArrayBuffer } from "bun:ffi";
import type { Backend, Doorbell, NativeFunction, Word } from "@offsetof/ffi-core";

const typeOf = (word: Word): Exclude<Word, "pointer"> | "ptr" => (word === "pointer" ? "ptr" : word);

/** Libraries and callbacks whose addresses C has. */
const kept: unknown[] = [];

function doorbell(ring: () => void): Doorbell {
  const bell = new JSCallback(ring, { threadsafe: true });
  const timer = setInterval(() => {}, 2 ** 30).unref();
  kept.push(bell);
  return {
    address: Number(bell.ptr),
    arguments: [0, 0],
    keepAlive: (on) => void (on ? timer.ref() : timer.unref()),
  };
}

export const bunBackend: Backend = {
  systemSymbol(library, name) {
    const loaded = dlopen(library, { [name]: {} });
    kept.push(loaded);
    return (loaded.symbols[name] as unknown as { ptr: number }).ptr;
  },
  bind: (address, args, returns) =>
    CFunction({
      ptr: address as Pointer,
      args: args.map(typeOf),
      returns: returns ? typeOf(returns) : "void",
    }) as unknown as NativeFunction,
  // The engine compiles such a call into its caller.
  passesScalarsCheaply: true,
  // Through the buffer: a small typed array keeps its bytes elsewhere until its buffer is first asked for.
  addressOf: (view) => ptr(view.buffer as ArrayBuffer) + view.byteOffset,
  memoryAt: (address, size) => toArrayBuffer(address as Pointer, 0, size),
  entryTo(run) {
    const entry = new JSCallback(run, {});
    kept.push(entry);
    return Number(entry.ptr);
  },
  doorbell,
  // A buffer that is never dropped has its deallocator called when the engine is torn down. Its byte is never touched.
  atThreadEnd: (address) => void kept.push(Reflect.apply(toArrayBuffer, undefined, [address, 0, 1, address])),
};
