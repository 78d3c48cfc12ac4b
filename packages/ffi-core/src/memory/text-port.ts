// Whole strings to and from native memory by the runtime's own converters, which are far faster than a loop. A port
// does only what is plainly right. It leaves the rest to layout-core's encodings, which say what is wrong with it.
import { countToZero, isRemote } from "@offsetof/layout-core/codec/bytes";
import { isWellFormed } from "@offsetof/layout-core/codec/text/text-encoding";
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { systemAddress } from "../system/symbols.ts";
import { memoryAt } from "./address-space.ts";
import { type Memory, offsetIn, REACH } from "./memory.ts";

export interface TextPort {
  /** The most bytes that one UTF-16 unit may take. */
  readonly growth: number;
  /**
   * Writes text and a terminator at an address that has room for both at {@link growth}, and gives the bytes of the
   * text. It gives -1 for text that has a NUL or cannot be encoded.
   */
  put(text: string, address: number): number;
  /** The terminated text at an address. Undefined if it is not valid, or is very long. */
  get(address: number): string | undefined;
}

const buffers = new WeakMap<Memory, Buffer>();

function bufferOver(memory: Memory): Buffer | undefined {
  let buffer = buffers.get(memory);
  if (buffer || isRemote(memory)) return buffer;
  buffer = Buffer.from(memory.buffer);
  buffers.set(memory, buffer);
  return buffer;
}

const strnlen = once(() => backend.bind(systemAddress("strnlen", "ucrtbase.dll"), ["pointer", "u32"], "u32"));

export const utf8Port: TextPort = {
  growth: 3,
  put(text, address) {
    const room = text.length * 3;
    const memory = memoryAt(address, room + 1);
    const at = offsetIn(memory, address);
    const size = bufferOver(memory)?.write(text, at, room);
    if (size === undefined || text.includes("\0") || (size !== text.length && !isWellFormed(text))) return -1;
    memory.setUint8(at + size, 0);
    return size;
  },
  get(address) {
    const size = strnlen()(address, 2 ** 28) as number;
    const memory = memoryAt(address, size);
    const at = offsetIn(memory, address);
    const text = size < 2 ** 28 ? bufferOver(memory)?.toString("utf8", at, at + size) : undefined;
    return text?.includes("\ufffd") ? undefined : text;
  },
};

export const utf16Port: TextPort = {
  growth: 2,
  put(text, address) {
    const size = text.length * 2;
    const memory = memoryAt(address, size + 2);
    const at = offsetIn(memory, address);
    if (text.includes("\0") || bufferOver(memory)?.write(text, at, size, "utf16le") === undefined) return -1;
    memory.setUint16(at + size, 0);
    return size;
  },
  get(address) {
    const memory = memoryAt(address);
    const at = offsetIn(memory, address);
    const size = countToZero(memory, at, 2, REACH / 2) * 2;
    return size < REACH ? bufferOver(memory)?.toString("utf16le", at, at + size) : undefined;
  },
};
