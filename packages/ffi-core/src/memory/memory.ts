// Bytes that have an address. Addresses are numbers here: every address of a process fits in 53 bits, and bigints
// cost more.
import { Fault } from "@offsetof/layout-core/fault";
import type { Allocation } from "../system/heap.ts";
import { inspect } from "./printed.ts";

/** Bytes whose first lies at the address `base`. */
export class Memory extends DataView<ArrayBuffer> {
  base: number;
  /** The same bytes as a `Buffer`, made on first use. */
  asBuffer: Buffer | undefined;

  constructor(buffer: ArrayBuffer, base: number) {
    super(buffer);
    this.base = base;
  }

  [inspect](): string {
    return "[native memory]";
  }
}

/** An allocation that JavaScript reads and writes at full speed through `memory`. */
export interface NearAllocation extends Allocation {
  readonly memory: Memory;
}

/** How JavaScript reaches the memory that C uses. */
export interface AddressSpace {
  readonly pointerSize: 8;
  /** No system maps the first page, so a lower address is a mistake. */
  readonly lowest: number;
  /** Whether a buffer can lie over any address. If not, C's memory can only be copied. */
  readonly isMapped: boolean;
  /** Live memory that holds `size` bytes from an address, and at least {@link REACH}. */
  memoryAt(address: number, size: number): Memory;
  /** `size` bytes from an address, for reading only. Call `offsetIn` at once: the next snapshot may change `base`. */
  snapshotAt(address: number, size: number): Memory;
  /** `size` bytes from an address, for the caller alone. Changes are sure to reach C only after {@link checkIn}. */
  checkOut(address: number, size: number): Memory;
  checkIn(memory: Memory, size: number): void;
  /** Has `write` set all of `size` bytes from an address. */
  fill(address: number, size: number, write: (bytes: DataView, at: number) => void): void;
  /** Zeroed memory of our own. */
  allocate(size: number, align?: number): NearAllocation;
}

export const LOWEST = 4096;
/** `memoryAt` always gives at least this many bytes from an address. */
export const REACH = 2 ** 20;

export function notAnAddress(address: number | bigint): Fault {
  return new Fault(address ? `0x${address.toString(16)} cannot be the address of anything` : "the address is NULL");
}

export const canBeFollowed = (address: number): boolean => address >= LOWEST && address < 2 ** 53 - 2 ** 32;

export const offsetIn = (memory: Memory, address: number): number => (address - memory.base) | 0;

export function loadPointer(bytes: DataView, at: number): number {
  return bytes.getUint32(at, true) + bytes.getUint32(at + 4, true) * 4294967296;
}

export function storePointer(bytes: DataView, at: number, address: number): void {
  bytes.setInt32(at, address | 0, true);
  bytes.setInt32(at + 4, (address / 4294967296) | 0, true);
}
