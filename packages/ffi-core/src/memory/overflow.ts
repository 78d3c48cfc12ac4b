// Buffers for what does not fit in scratch.
import type { Allocation } from "../system/heap.ts";
import { addressSpace } from "./address-space.ts";

/** Returned buffers are pooled for later calls, up to this many bytes in all. */
const POOL_LIMIT = 2 ** 26;
const pool: Allocation[] = [];

/** A buffer of at least `size` bytes. It is not zeroed. */
export function takeOverflow(size: number): Allocation {
  const index = pool.findIndex((kept) => kept.size >= size);
  return index >= 0 ? (pool.splice(index, 1)[0] as Allocation) : addressSpace().allocate(Math.max(size, 2 ** 20));
}

export function returnOverflow(buffer: Allocation): void {
  pool.push(buffer);
  let total = pool.reduce((sum, { size }) => sum + size, 0);
  while (total > POOL_LIMIT) {
    const oldest = buffer.size > POOL_LIMIT ? (pool.pop() as Allocation) : (pool.shift() as Allocation);
    total -= oldest.size;
    oldest.free();
  }
}
