// The C runtime's heap: the UCRT's on Windows.
import type { Allocator } from "@offsetof/layout-core";
import { Fault } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { once } from "../once.ts";
import { bindSystem, systemFunction } from "./symbols.ts";

const calloc = systemFunction("calloc");
const malloc = systemFunction("malloc");
const nativeFree = once(() => bindSystem("free"));

/** The C runtime's `free`. */
export function freeAt(address: number): void {
  nativeFree()(address);
}

/** The C runtime's `malloc` and `free`: the allocator that `c.owned` uses unless it is given another. */
export const cRuntime: Required<Allocator> = Object.freeze({
  alloc: (size: number) => BigInt(malloc(size)) || null,
  free: (address: bigint) => freeAt(Number(address ?? 0n)),
});

/** Zeroed memory of our own. */
export interface Allocation {
  readonly address: number;
  readonly size: number;
  free(): void;
}

export function outOfMemory(size: number): Fault {
  return new Fault(`out of memory: ${size} bytes could not be allocated`, RangeError);
}

export function allocate(size: number, align = 16): Allocation {
  const start = calloc(1, Math.max(size, 16) + (align > 16 ? align : 0));
  if (start === 0) throw outOfMemory(size);
  return { address: alignUp(start, align), size, free: () => freeAt(start) };
}
