// Reading and writing any address with a DataView. Asking the backend for a buffer costs more than a whole call, so the
// address space is cut into large windows that are made once. A window spans unmapped pages: it must never be copied,
// printed or handed to a user.
import { PAGE_SIZE } from "@offsetof/layout-core/codec/bytes";
import { Fault } from "@offsetof/layout-core/fault";
import { backend } from "../backend.ts";

/** Bytes whose first lies at the address `base`. */
export class Memory extends DataView<ArrayBuffer> {
  readonly base: number;

  constructor(buffer: ArrayBuffer, base: number) {
    super(buffer);
    this.base = base;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "[native memory]";
  }
}

/** No system maps the first page. Windows start after it, so that none starts at NULL. */
const FIRST = 4096;
const STEP = 2 ** 24;
/** Windows overlap by this much, so that so many bytes can be reached from any address. */
const REACH = 2 ** 20;

const windows = new Map<number, Memory>();
const RECENT = 63;
const recentIndex = new Int32Array(RECENT + 1).fill(-1);
const recent = new Array<Memory | undefined>(RECENT + 1).fill(undefined);

function openWindow(index: number): Memory {
  let window = windows.get(index);
  if (!window) {
    if (windows.size >= 4096) windows.clear();
    const base = FIRST + index * STEP;
    window = new Memory(backend.memoryAt(base, STEP + REACH), base);
    windows.set(index, window);
  }
  recentIndex[index & RECENT] = index;
  recent[index & RECENT] = window;
  return window;
}

export function notAnAddress(address: number | bigint): Fault {
  return new Fault(address ? `0x${address.toString(16)} cannot be the address of anything` : "the address is NULL");
}

/** Memory that holds `REACH` bytes from an address. */
export function windowAt(address: number): Memory {
  if (!(address >= FIRST && address < 2 ** 53 - STEP - REACH)) throw notAnAddress(address);
  const index = ((address - FIRST) * (1 / STEP)) | 0;
  return recentIndex[index & RECENT] === index ? (recent[index & RECENT] as Memory) : openWindow(index);
}

/** Memory that holds `size` bytes from an address. */
export function memoryAt(address: number, size: number): Memory {
  const window = windowAt(address);
  if (address + size <= window.base + window.byteLength) return window;
  const before = address % PAGE_SIZE;
  return new Memory(backend.memoryAt(address - before, before + size), address - before);
}

export const offsetIn = (memory: Memory, address: number): number => (address - memory.base) | 0;

// A pointer that is followed is a number here: every address of a process fits in 53 bits, and bigints cost more.

export function loadPointer(bytes: DataView, at: number): number {
  return bytes.getUint32(at, true) + bytes.getUint32(at + 4, true) * 4294967296;
}

export function storePointer(bytes: DataView, at: number, address: number): void {
  bytes.setInt32(at, address | 0, true);
  bytes.setInt32(at + 4, (address / 4294967296) | 0, true);
}
