import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { systemAddress } from "../system/symbols.ts";

const memmove = once(() => backend.bind(systemAddress("memmove", "ucrtbase.dll"), ["pointer", "pointer", "pointer"]));

/** Copies `size` bytes between two addresses. */
export function copyMemory(to: number, from: number, size: number): void {
  memmove()(to, from, size);
}
