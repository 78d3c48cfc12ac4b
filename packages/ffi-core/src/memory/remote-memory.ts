// Live memory with no buffer over it: each access is a copy.
import type { RemoteBytes } from "@offsetof/layout-core/codec/bytes";
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { Memory } from "./memory.ts";
import { copyMemory } from "./primitives.ts";

const nothing = new ArrayBuffer(0);
/** The bytes through which each number is copied to or from C's memory. */
const cell = new DataView(new ArrayBuffer(8));
const cellAddress = once(() => backend.addressOf(cell));

class RemoteMemory extends Memory implements RemoteBytes {
  readonly #size: number;

  constructor(base: number, size: number) {
    super(nothing, base);
    this.#size = size;
  }

  override get byteLength(): number {
    return this.#size;
  }

  // Pointers and our own state use these three accessors all the time, so each has a fast path.
  override getUint32(at: number, littleEndian?: boolean): number {
    copyMemory(cellAddress(), this.base + at, 4);
    return cell.getUint32(0, littleEndian);
  }

  override getInt32(at: number, littleEndian?: boolean): number {
    return this.getUint32(at, littleEndian) | 0;
  }

  override setInt32(at: number, value: number, littleEndian?: boolean): void {
    cell.setInt32(0, value, littleEndian);
    copyMemory(this.base + at, cellAddress(), 4);
  }

  copyOut(at: number, size: number): Uint8Array {
    const copied = new Uint8Array(size);
    if (size > 0) copyMemory(backend.addressOf(copied), this.base + at, size);
    return copied;
  }

  copyIn(at: number, from: Uint8Array): void {
    if (from.length > 0) copyMemory(this.base + at, backend.addressOf(from), from.length);
  }
}

type Getter = (this: DataView, at: number, littleEndian?: boolean) => number | bigint;
type Setter = (this: DataView, at: number, value: number | bigint, littleEndian?: boolean) => void;

const defineAccessors = once(() => {
  for (const name of "Int8 Uint8 Int16 Uint16 Int32 Uint32 BigInt64 BigUint64 Float32 Float64".split(" ")) {
    const size = Number(name.replace(/\D/g, "")) / 8;
    const get: Getter = Reflect.get(cell, `get${name}`);
    const set: Setter = Reflect.get(cell, `set${name}`);
    const accessors = {
      [`get${name}`](this: Memory, at: number, littleEndian?: boolean): number | bigint {
        copyMemory(cellAddress(), this.base + at, size);
        return get.call(cell, 0, littleEndian);
      },
      [`set${name}`](this: Memory, at: number, value: number | bigint, littleEndian?: boolean): void {
        set.call(cell, 0, value, littleEndian);
        copyMemory(this.base + at, cellAddress(), size);
      },
    };
    for (const [key, accessor] of Object.entries(accessors))
      if (!Object.hasOwn(RemoteMemory.prototype, key)) Reflect.set(RemoteMemory.prototype, key, accessor);
  }
  return true;
});

export function remoteMemory(base: number, size: number): Memory {
  defineAccessors();
  return new RemoteMemory(base, size);
}
