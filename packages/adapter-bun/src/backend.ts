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

const cString = (text: string): Uint8Array => Buffer.from(`${text}\0`);

/** The system's own `dlopen` and `dlsym`, as `library` has them: `bun:ffi` documents no way to a function's address. */
function posixSymbol(library: string, name: string): number | bigint | null {
  const loaded = dlopen(library, {
    dlopen: { args: ["ptr", "i32"], returns: "i64" },
    dlsym: { args: ["i64", "ptr"], returns: "ptr" },
  });
  kept.push(loaded);
  const handle = loaded.symbols.dlopen(cString(library), /* RTLD_LAZY */ 1);
  return handle ? loaded.symbols.dlsym(handle, cString(name)) : null;
}

const openKernel32 = () =>
  dlopen("kernel32.dll", {
    LoadLibraryA: { args: ["ptr"], returns: "ptr" },
    GetProcAddress: { args: ["ptr", "ptr"], returns: "ptr" },
  });
let kernel32: ReturnType<typeof openKernel32> | undefined;

function windowsSymbol(library: string, name: string): number | bigint | null {
  kernel32 ??= openKernel32();
  const module = kernel32.symbols.LoadLibraryA(cString(library));
  return module && kernel32.symbols.GetProcAddress(module, cString(name));
}

export const bunBackend: Backend = {
  systemSymbol(library, name) {
    const address = (process.platform === "win32" ? windowsSymbol : posixSymbol)(library, name);
    if (address) return Number(address);
    throw new Error(`${library} has no symbol ${name}`);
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
