import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { copyingSpace } from "./copying-space.ts";
import { mappedSpace } from "./mapped-space.ts";
import { type AddressSpace, LOWEST, type Memory } from "./memory.ts";

/** A V8 with the sandbox, such as Electron's, has no buffers over native memory. */
function allowsExternalBuffers(): boolean {
  // Before 3.4, koffi aborts when V8 refuses an external buffer, so Electron is not probed.
  if (process.versions.electron) return false;
  try {
    backend.memoryAt(LOWEST, 1);
    return true;
  } catch {
    return false;
  }
}

/** This process's memory. */
export const addressSpace: () => AddressSpace = once(() => (allowsExternalBuffers() ? mappedSpace : copyingSpace));

/** Live memory of this process that holds `size` bytes from an address, and at least a mebibyte. */
export const memoryAt = (address: number, size = 0): Memory => addressSpace().memoryAt(address, size);
