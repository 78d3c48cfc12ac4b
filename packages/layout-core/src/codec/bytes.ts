// Raw bytes and typed arrays.
import { Fault } from "../fault.ts";

export type TypedArray = ArrayBufferView & { readonly length: number; [index: number]: number | bigint };

/** Native memory that no buffer can lie over, as in Electron. Its `DataView` accessors work, but copy on each access. */
export interface RemoteBytes extends DataView {
  copyOut(at: number, size: number): Uint8Array;
  copyIn(at: number, from: Uint8Array): void;
}

export const isRemote = (bytes: DataView): bytes is RemoteBytes => "copyIn" in bytes;

function expectRoom(bytes: DataView, at: number, size: number): void {
  // A Uint8Array is checked only against the whole buffer, whose bytes past this view belong to something else.
  if (at + size > bytes.byteLength)
    throw new Fault(`${size} bytes do not fit in the ${bytes.byteLength - at} that are left`, RangeError);
}

/** Bytes to read. They are a copy if the memory is remote, so write with {@link putBytes}. */
export function bytesAt(bytes: DataView, at: number, size: number): Uint8Array {
  expectRoom(bytes, at, size);
  return isRemote(bytes) ? bytes.copyOut(at, size) : new Uint8Array(bytes.buffer, bytes.byteOffset + at, size);
}

export function putBytes(bytes: DataView, at: number, from: Uint8Array): void {
  expectRoom(bytes, at, from.length);
  if (isRemote(bytes)) bytes.copyIn(at, from);
  else bytesAt(bytes, at, from.length).set(from);
}

export function viewOf(bytes: ArrayBufferView): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

const POOL_SIZE = 2 ** 13;
let pool: ArrayBuffer | undefined;
let pooled = POOL_SIZE;

/** Zeros for a short-lived use. Small ones share a buffer, since making one costs more than most writes. */
export function blankBytes(size: number): DataView {
  if (size > POOL_SIZE / 8) return new DataView(new ArrayBuffer(size));
  if (!pool || pooled + size > POOL_SIZE) [pool, pooled] = [new ArrayBuffer(POOL_SIZE), 0];
  pooled += size;
  return new DataView(pool, pooled - size, size);
}

// Below this many bytes, a loop costs less than making a Uint8Array.
const SHORT = 128;

export function zero(bytes: DataView, at: number, size: number): void {
  if (size > SHORT) {
    if (isRemote(bytes)) putBytes(bytes, at, new Uint8Array(size));
    else bytesAt(bytes, at, size).fill(0);
    return;
  }
  let done = 0;
  for (; done + 4 <= size; done += 4) bytes.setInt32(at + done, 0);
  for (; done < size; done++) bytes.setUint8(at + done, 0);
}

/** Copies as integers: a float could lose the bits of a NaN. */
export function copy(to: DataView, toAt: number, from: DataView, fromAt: number, size: number): void {
  if (size > SHORT) {
    putBytes(to, toAt, bytesAt(from, fromAt, size));
    return;
  }
  let done = 0;
  for (; done + 4 <= size; done += 4) to.setInt32(toAt + done, from.getInt32(fromAt + done, true), true);
  for (; done < size; done++) to.setUint8(toAt + done, from.getUint8(fromAt + done));
}

/** How many of `size` bytes are left once the zeros at their end are dropped. */
export function sizeBeforeZeros(bytes: DataView, at: number, size: number): number {
  let end = size;
  while (end >= 8 && (bytes.getInt32(at + end - 4, true) | bytes.getInt32(at + end - 8, true)) === 0) end -= 8;
  while (end > 0 && bytes.getUint8(at + end - 1) === 0) end--;
  return end;
}

/** The smallest page size of any system. A DataView of native memory starts at a multiple of it. */
export const PAGE_SIZE = 4096;

function countToZeroWord(bytes: DataView, start: number, unit: 2 | 4 | 8, limit: number): number {
  for (let count = 0, at = start; count < limit; count++, at += unit) {
    const isZero =
      unit === 2 ? bytes.getUint16(at) === 0 : bytes.getInt32(at) === 0 && bytes.getInt32(at + unit - 4) === 0;
    if (isZero) return count;
  }
  return limit;
}

/** How many of `limit` units of `unit` bytes come before the first that is all zeros. */
export function countToZero(bytes: DataView, at: number, unit: number, limit: number): number {
  if (unit === 1 && limit > SHORT && bytes.getUint8(at) !== 0) {
    for (let count = 1; count < 32; count++) if (bytes.getUint8(at + count) === 0) return count;
    // A page at a time: Bun's indexOf reads ahead, and in native memory the page after the zero may be unmapped.
    for (let done = 0; done < limit; ) {
      const size = Math.min(PAGE_SIZE - ((at + done) % PAGE_SIZE), limit - done);
      const found = bytesAt(bytes, at + done, size).indexOf(0);
      if (found >= 0) return done + found;
      done += size;
    }
    return limit;
  }
  if (unit === 2 || unit === 4 || unit === 8) return countToZeroWord(bytes, at, unit, limit);
  for (let count = 0; count < limit; count++) {
    let zeros = 0;
    while (zeros < unit && bytes.getUint8(at + count * unit + zeros) === 0) zeros++;
    if (zeros === unit) return count;
  }
  return limit;
}

const typedArrayTag = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Int8Array.prototype), Symbol.toStringTag)
  ?.get as (this: unknown) => string | undefined;

/** "Int32Array" and the like, whichever realm the array is from; undefined for any other value. */
export function formOf(value: unknown): string | undefined {
  return typedArrayTag.call(value);
}

/** Whether a value is a buffer or a view of one, whichever realm it is from. */
export function isBuffer(value: unknown): value is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(value) || /ArrayBuffer\]$/.test(Object.prototype.toString.call(value));
}

/** A detached buffer looks empty, which would pass for a value. */
export function expectAttached(memory: ArrayBufferView | ArrayBuffer): void {
  try {
    if (memory.byteLength === 0) new Uint8Array(ArrayBuffer.isView(memory) ? memory.buffer : memory, 0, 0);
  } catch {
    throw new Fault("the buffer is detached");
  }
}

/** Whether this machine's typed arrays are little-endian. */
export const hostIsLittleEndian: boolean = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
