import { once } from "../once.ts";
import { copyingSpace } from "./copying-space.ts";
import { mappedSpace } from "./mapped-space.ts";
import type { AddressSpace, Memory } from "./memory.ts";

/** This process's memory. Electron aborts when asked for an external buffer, so that cannot be found out by trying. */
export const addressSpace: () => AddressSpace = once(() => (process.versions.electron ? copyingSpace : mappedSpace));

/** Live memory of this process that holds `size` bytes from an address, and at least a mebibyte. */
export const memoryAt = (address: number, size = 0): Memory => addressSpace().memoryAt(address, size);
