// Reading the headers of loaded libraries. It copies, so it needs no view of native memory and no codec.
import { PAGE_SIZE } from "@offsetof/layout-core/codec/bytes";
import { backend, type NativeFunction } from "../backend.ts";
import { once } from "../once.ts";
import { bindSystem } from "./symbols.ts";

/** Binds `memcpy`, once. */
export const memcpy: () => NativeFunction = once(() => bindSystem("memcpy"));

/** A copy of native memory. */
export function copyOf(address: number, size: number): ArrayBuffer {
  const bytes = new Uint8Array(new ArrayBuffer(size));
  if (size > 0) memcpy()(backend.addressOf(bytes), address, size);
  return bytes.buffer;
}

/**
 * Native memory as it was when each page was first read. It copies whole pages, which is safe since protection is by
 * page.
 */
export class Snapshot {
  readonly #pages = new Map<number, DataView>();
  #page: DataView = new DataView(new ArrayBuffer(0));
  #start = -PAGE_SIZE;

  /** Makes the page of an address the current one, and gives the offset in it. */
  #turnTo(address: number): number {
    const offset = address - this.#start;
    if (offset >= 0 && offset < PAGE_SIZE) return offset;
    const start = address - (address % PAGE_SIZE);
    this.#page = this.#pages.get(start) ?? new DataView(copyOf(start, PAGE_SIZE));
    this.#pages.set(start, this.#page);
    this.#start = start;
    return address - start;
  }

  u8(address: number): number {
    const at = this.#turnTo(address);
    return this.#page.getUint8(at);
  }

  u16(address: number): number {
    const at = this.#turnTo(address);
    return at <= PAGE_SIZE - 2 ? this.#page.getUint16(at, true) : this.u8(address) + this.u8(address + 1) * 2 ** 8;
  }

  u32(address: number): number {
    const at = this.#turnTo(address);
    return at <= PAGE_SIZE - 4 ? this.#page.getUint32(at, true) : this.u16(address) + this.u16(address + 2) * 2 ** 16;
  }

  /** An address, a size or a signed offset. */
  i64(address: number): number {
    const at = this.#turnTo(address);
    if (at > PAGE_SIZE - 8) return this.u32(address) + (this.u32(address + 4) | 0) * 2 ** 32;
    return this.#page.getUint32(at, true) + this.#page.getInt32(at + 4, true) * 2 ** 32;
  }

  /** UTF-8 text, up to its NUL. */
  text(address: number): string {
    for (let length = 0; ; ) {
      const at = this.#turnTo(address + length);
      const rest = Buffer.from(this.#page.buffer, at);
      const end = rest.indexOf(0);
      if (end >= 0)
        return (length ? Buffer.from(copyOf(address, length + end)) : rest).toString("utf8", 0, length + end);
      length += rest.length;
    }
  }
}
