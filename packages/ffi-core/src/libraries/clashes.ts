// On Linux, a library's calls to its own functions go to the process's functions of the same name. Node exports its
// own zlib, OpenSSL, libuv and more, so the system's zlib would run half of Node's code on its own structs.
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { type SymbolNames, systemFunction } from "../system/symbols.ts";

const dlopen = systemFunction("dlopen", ["pointer", "i32"], "pointer");

/** libm, and through it libc. */
const standardLibrary = once(() => {
  const name = new TextEncoder().encode("libm.so.6\0");
  return { name, handle: BigInt(dlopen(backend.addressOf(name), /* RTLD_LAZY */ 1)) };
});

/**
 * Whether the process has a function of its own under one of these names. Only then is a library bound to itself
 * first, since that also hides a preloaded allocator from it, and AddressSanitizer refuses it.
 */
export function clashesWithProcess(names: SymbolNames): boolean {
  if (process.platform !== "linux") return false;
  for (let index = 0; index < names.count; index++)
    if (names.addressIn(0n, index) !== 0 && names.addressIn(standardLibrary().handle, index) === 0) return true;
  return false;
}
