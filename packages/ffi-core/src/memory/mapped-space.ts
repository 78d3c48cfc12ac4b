// The address space as buffers that lie over it. Asking the backend for a buffer costs more than a whole call, so the
// space is cut into large windows that are made once. A window spans unmapped pages: it must never be copied, printed
// or handed to a user.
import { PAGE_SIZE } from "@offsetof/layout-core/codec/bytes";
import { backend } from "../backend.ts";
import { allocate } from "../system/heap.ts";
import { type AddressSpace, canBeFollowed, LOWEST, Memory, notAnAddress, offsetIn, REACH } from "./memory.ts";

/**
 * Windows start this far apart, and overlap by {@link REACH}. Bun counts each as part of its heap, and lets about as much
 * garbage pile up before it collects, so they must not be much larger than the memory that a program uses.
 */
const STEP = 2 ** 22;

const windows = new Map<number, Memory>();
const RECENT = 255;
const recentIndex = new Int32Array(RECENT + 1).fill(-1);
const recent = new Array<Memory | undefined>(RECENT + 1).fill(undefined);

function openWindow(index: number): Memory {
  let window = windows.get(index);
  if (!window) {
    if (windows.size >= 16384) windows.clear();
    const base = LOWEST + index * STEP;
    window = new Memory(backend.memoryAt(base, STEP + REACH), base);
    windows.set(index, window);
  }
  recentIndex[index & RECENT] = index;
  recent[index & RECENT] = window;
  return window;
}

function largeWindow(address: number, size: number): Memory {
  const before = address % PAGE_SIZE;
  return new Memory(backend.memoryAt(address - before, before + size), address - before);
}

function memoryAt(address: number, size: number): Memory {
  if (!canBeFollowed(address)) throw notAnAddress(address);
  const index = ((address - LOWEST) * (1 / STEP)) | 0;
  const window = recentIndex[index & RECENT] === index ? (recent[index & RECENT] as Memory) : openWindow(index);
  return size <= REACH || address + size <= window.base + STEP + REACH ? window : largeWindow(address, size);
}

export const mappedSpace: AddressSpace = {
  pointerSize: 8,
  lowest: LOWEST,
  isMapped: true,
  memoryAt,
  snapshotAt: memoryAt,
  checkOut: memoryAt,
  checkIn() {},
  fill(address, size, write) {
    const bytes = memoryAt(address, size);
    write(bytes, offsetIn(bytes, address));
  },
  allocate(size, align) {
    const { address, free } = allocate(size, align);
    return { address, size, free, memory: memoryAt(address, size) };
  },
};
