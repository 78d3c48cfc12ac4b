// The address space where no buffer may lie over it, as in Electron, whose V8 keeps all buffers inside a sandbox. Our
// own memory is in JavaScript's buffers, which C can reach, and C's memory is copied.
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { allocate, outOfMemory } from "../system/heap.ts";
import { mayEndBeforeProcess } from "../system/thread-end.ts";
import {
  type AddressSpace,
  canBeFollowed,
  LOWEST,
  Memory,
  type NearAllocation,
  notAnAddress,
  offsetIn,
  REACH,
} from "./memory.ts";
import { copyMemory } from "./primitives.ts";
import { remoteMemory } from "./remote-memory.ts";
import { SCRATCH_SIZE, scratchAddress, scratchBytes } from "./scratch.ts";

function newBuffer(size: number): Memory {
  let buffer: ArrayBuffer;
  try {
    buffer = new ArrayBuffer(size);
  } catch {
    throw outOfMemory(size);
  }
  return new Memory(buffer, backend.addressOf(new Uint8Array(buffer)));
}

const scratchMemory = once(() => new Memory(scratchBytes.buffer, scratchAddress()));
/** C may be using an allocation although the program has dropped it. */
const allocated = new Set<Memory>();
/** The latest large allocations, among which are the buffers of calls that do not fit in scratch. */
let large: Memory[] = [];

const holds = (memory: Memory, address: number, size: number): boolean =>
  address >= memory.base && address + size <= memory.base + memory.byteLength;

/** Our own buffer that contains these bytes, if there is a known one. */
function bufferAround(address: number, size: number): Memory | undefined {
  const offset = address - scratchAddress();
  if (offset >= 0 && offset + size <= SCRATCH_SIZE) return scratchMemory();
  if (!canBeFollowed(address)) throw notAnAddress(address);
  for (const memory of large) if (holds(memory, address, size)) return memory;
  return undefined;
}

/** Making a window costs as much as several copies, so small windows are cached by the mebibyte in which they start. */
const remoteWindows = new Map<number, Memory>();

function remoteAt(address: number, size: number): Memory {
  const index = Math.floor(address / REACH);
  if (size > REACH) return remoteMemory(index * REACH, size + REACH);
  let window = remoteWindows.get(index);
  if (!window) {
    if (remoteWindows.size >= 4096) remoteWindows.clear();
    window = remoteMemory(index * REACH, 2 * REACH);
    remoteWindows.set(index, window);
  }
  return window;
}

const memoryAt = (address: number, size: number): Memory => bufferAround(address, size || 1) ?? remoteAt(address, size);

/** A copy of C's memory, until `checkIn` writes it back. `base` is the address of the original. */
class Copy extends Memory {
  readonly ownAddress = backend.addressOf(new Uint8Array(this.buffer));
}

const spareCopies: Copy[] = [];

function checkOut(address: number, size: number): Memory {
  const spare = spareCopies.pop();
  const copy = spare && spare.byteLength >= size ? spare : new Copy(new ArrayBuffer(size), address);
  copy.base = address;
  copyMemory(copy.ownAddress, address, size);
  return copy;
}

function checkIn(memory: Memory, size: number): void {
  copyMemory(memory.base, (memory as Copy).ownAddress, size);
  spareCopies.push(memory as Copy);
}

const CHUNK_SIZE = 2 ** 16;
/** Small copies share a buffer, since making one costs more than copying. A full one is left to the collector. */
let chunk: { readonly bytes: Memory; readonly address: number; used: number } | undefined;

/** Where the bytes that `standInFor` last gave really lie. Their `base` is set to mimic the address in C's memory. */
const standIn = { address: 0 };
function standInFor(address: number, size: number): Memory {
  if (!chunk || chunk.used + size > CHUNK_SIZE) {
    const bytes = newBuffer(Math.max(size, CHUNK_SIZE));
    chunk = { bytes, address: bytes.base, used: 0 };
  }
  const { bytes, used } = chunk;
  standIn.address = chunk.address + used;
  bytes.base = address - used;
  // One zero byte at least, so that a search for a terminator ends.
  chunk.used = alignUp(used + size + 1, 8);
  if (size > CHUNK_SIZE) chunk = undefined;
  return bytes;
}

function snapshotAt(address: number, size: number): Memory {
  const near = bufferAround(address, size);
  if (near) return near;
  const bytes = standInFor(address, size);
  copyMemory(standIn.address, address, size);
  return bytes;
}

const fill: AddressSpace["fill"] = (address, size, write) => {
  const near = bufferAround(address, size);
  if (near) return write(near, offsetIn(near, address));
  const bytes = standInFor(address, size);
  const from = standIn.address;
  write(bytes, offsetIn(bytes, address));
  // Naming the buffer here stops it being collected before it is copied.
  copyMemory(address, from, Math.min(size, bytes.byteLength));
};

function allocateNear(size: number, align = 16): NearAllocation {
  // The buffers of a worker or a page are freed when it ends, while C may still use them.
  if (mayEndBeforeProcess()) {
    const { address, free } = allocate(size, align);
    return { address, size, free, memory: memoryAt(address, size) };
  }
  const memory = newBuffer(size + align);
  allocated.add(memory);
  if (size >= REACH) large = [memory, ...large.slice(0, 7)];
  const free = (): void => {
    allocated.delete(memory);
    if (size >= REACH) large = large.filter((other) => other !== memory);
  };
  return { address: alignUp(memory.base, align), size, free, memory };
}

export const copyingSpace: AddressSpace = {
  pointerSize: 8,
  lowest: LOWEST,
  isMapped: false,
  memoryAt,
  snapshotAt,
  checkOut,
  checkIn,
  fill,
  allocate: allocateNear,
};
