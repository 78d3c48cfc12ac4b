// `dlopen` and its family, called directly so that the loader's own reasons reach the user.
import { backend, type NativeFunction } from "../backend.ts";
import { callOnOwnStack } from "../machine/call-stubs.ts";
import { once } from "../once.ts";
import { memcpy, Snapshot } from "../system/snapshot.ts";
import { bindSystem, systemAddress } from "../system/symbols.ts";
import type { ModuleHandle } from "../system/system.ts";

/**
 * These run a library's constructors or destructors, which may inspect the stack. koffi would run them on a stack of
 * its own.
 */
function runningLibraryCode(name: "dlopen" | "dlclose"): NativeFunction {
  const address = systemAddress(name);
  return backend.nodeApi ? (...values) => callOnOwnStack(address, ...values) : bindSystem(name);
}

/**
 * All are bound at once: binding `memcpy` later would call `dlsym`, which frees the message that `dlerror` has just
 * given.
 */
const functions = once(() => ({
  open: runningLibraryCode("dlopen"),
  close: runningLibraryCode("dlclose"),
  error: bindSystem("dlerror"),
  copy: memcpy(),
}));

/** A handle, or 0. Null stands for the process itself. */
export function openLibrary(path: string | null, flags: number): ModuleHandle {
  const name = path === null ? undefined : new TextEncoder().encode(`${path}\0`);
  const handle = functions().open(name ? backend.addressOf(name) : 0, flags);
  // Using the name here stops it being collected during the call.
  name?.fill(0);
  return BigInt(handle ?? 0);
}

export function closeLibrary(handle: ModuleHandle): void {
  functions().close(handle);
}

/** Why the last `dlopen` or `dlsym` failed. */
export function loaderMessage(): string {
  const message = Number(functions().error() ?? 0);
  return message ? new Snapshot().text(message) : "not found";
}
