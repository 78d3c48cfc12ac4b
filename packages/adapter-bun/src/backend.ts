import { CFunction, cc, dlopen, JSCallback, type Pointer, ptr, toArrayBuffer } from "bun:ffi";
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

/** When the engine is torn down, it gives each buffer's address to its deallocator. This buffer's byte is never touched. */
function atThreadEnd(address: number, argument: number): void {
  kept.push(Reflect.apply(toArrayBuffer, undefined, [argument, 0, 1, address]));
}

const ADD_HOOK = `int napi_add_env_cleanup_hook(void *, void *, void *);
  int add(void *env, void *hook, void *argument) { return napi_add_env_cleanup_hook(env, hook, argument); }`;

/**
 * Node-API's cleanup hooks run before the engine is torn down. Bun gives a `napi_env` only to C that it has compiled, and
 * compiles only files, so the C follows a definition, and the file is empty.
 */
function addCleanupHook(address: number, argument: number): void {
  const compiled = cc({
    source: process.platform === "win32" ? "NUL" : "/dev/null",
    flags: ["-xc", "-nostdlib"],
    define: { EMPTY: `\n${ADD_HOOK}` },
    symbols: { add: { args: ["napi_env", "ptr", "ptr"], returns: "i32" } },
  });
  Reflect.apply(compiled.symbols.add, undefined, [null, address, argument]);
  compiled.close();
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
  atThreadEnd,
  beforeBuffersAreFreed(address, argument) {
    try {
      addCleanupHook(address, argument);
    } catch {
      // `--no-ffi-cc` forbids compiling. Buffers are torn down from the newest, as a rule, so this is the next best.
      atThreadEnd(address, argument);
    }
  },
};
