// Reading the headers of loaded libraries. It copies, so it needs no view of native memory and no codec.
import { backend, type NativeFunction } from "../backend.ts";
import { once } from "../once.ts";
import { system, systemAddress } from "./symbols.ts";

/** Binds `memcpy`, once. */
export const memcpy: () => NativeFunction = once(() =>
  backend.bind(systemAddress("memcpy", system.cLibrary), ["pointer", "pointer", "pointer"]),
);

/** The smallest page of any system: if one of its bytes can be read, all can. */
const PAGE = 4096;

/** Native memory as it was when each page was first read. */
export class Snapshot {
  readonly #pages = new Map<number, DataView>();

  #pageOf(address: number): DataView {
    const start = address - (address % PAGE);
    let page = this.#pages.get(start);
    if (!page) {
      page = new DataView(new ArrayBuffer(PAGE));
      memcpy()(backend.addressOf(page), start, PAGE);
      this.#pages.set(start, page);
    }
    return page;
  }

  u8(address: number): number {
    return this.#pageOf(address).getUint8(address % PAGE);
  }

  u16(address: number): number {
    return this.u8(address) + this.u8(address + 1) * 2 ** 8;
  }

  u32(address: number): number {
    const at = address % PAGE;
    if (at <= PAGE - 4) return this.#pageOf(address).getUint32(at, true);
    return this.u16(address) + this.u16(address + 2) * 2 ** 16;
  }

  /** An address, a size or a signed offset. */
  i64(address: number): number {
    return this.u32(address) + (this.u32(address + 4) | 0) * 2 ** 32;
  }

  /** UTF-8 text, up to its NUL. */
  text(address: number): string {
    let text = "";
    let allBits = 0;
    for (let at = address, byte = this.u8(at); byte !== 0; byte = this.u8(++at)) {
      text += String.fromCharCode(byte);
      allBits |= byte;
    }
    return allBits < 0x80 ? text : new TextDecoder().decode(Uint8Array.from(text, (unit) => unit.charCodeAt(0)));
  }
}

/** Stores a pointer in native memory. */
export function storeAddress(slot: number, address: number): void {
  const bytes = new BigInt64Array(new ArrayBuffer(8)).fill(BigInt(address));
  memcpy()(slot, backend.addressOf(bytes), bytes.byteLength);
  // Listing the bytes here stops them being collected during the call.
  bytes.fill(0n);
}
