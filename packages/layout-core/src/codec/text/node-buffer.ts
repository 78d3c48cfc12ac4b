// Node, Bun and Deno have `Buffer`, which converts long text many times faster than a loop. A browser has none.
import { bytesAt } from "../bytes.ts";

interface NodeBuffer {
  toString(encoding: "utf16le" | "latin1"): string;
  write(text: string, encoding: "utf16le" | "latin1"): number;
}

interface NodeBufferClass {
  from(buffer: ArrayBufferLike, offset: number, size: number): NodeBuffer;
  byteLength(text: string): number;
}

export const nodeBuffer = (globalThis as { Buffer?: NodeBufferClass }).Buffer;

/** Below this many bytes, a loop costs less. */
const SHORT = 64;

/** A `Buffer` of bytes to read, if there can be one and it is worth making. */
export function longBufferAt(bytes: DataView, at: number, size: number): NodeBuffer | undefined {
  if (!nodeBuffer || size < SHORT) return undefined;
  const { buffer, byteOffset } = bytesAt(bytes, at, size);
  return nodeBuffer.from(buffer, byteOffset, size);
}
