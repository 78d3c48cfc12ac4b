// Text ports over `Buffer`, for a runtime whose Node-API we cannot reach.
import { hasReplacement, isWellFormed } from "@offsetof/layout-core/codec/text/text-encoding";
import { limits } from "@offsetof/layout-core/limits";
import { backend } from "../backend.ts";
import { program } from "../machine/program.ts";
import { asciiScan, utf16Scan } from "../machine/text-scans.ts";
import { decodeUtf8 } from "../machine/utf8.ts";
import { freeAt } from "../system/heap.ts";
import { systemAddress } from "../system/symbols.ts";
import { mappedSpace } from "./mapped-space.ts";
import { type Memory, offsetIn } from "./memory.ts";
import { SCRATCH_SIZE, scratchAddress, scratchBytes } from "./scratch.ts";
import type { TextPort, TextPorts } from "./text-port.ts";

/** Up to this many bytes of UTF-8, our own loop is faster than a call of `TextDecoder`. */
const SHORT = 200;

type Write = (this: Buffer, text: string, at: number, room: number) => number;
type Slice = (this: Buffer, start: number, end: number) => string;

/** `Buffer` has an undocumented method for each encoding, which is twice as fast. `standIn` serves if it is missing. */
const methodOr = <Method>(name: string, standIn: Method): Method => Reflect.get(Buffer.prototype, name) ?? standIn;

const writer = (name: string, encoding: BufferEncoding): Write =>
  methodOr<Write>(name, function (text, at, room) {
    return this.write(text, at, room, encoding);
  });

const slicer = (name: string, encoding: BufferEncoding): Slice =>
  methodOr<Slice>(name, function (start, end) {
    return this.toString(encoding, start, end);
  });

function bufferOver(memory: Memory): Buffer {
  memory.asBuffer ??= Buffer.from(memory.buffer);
  return memory.asBuffer;
}

function portOf(put: TextPort["put"], get: TextPort["get"], getSized: TextPort["getSized"]): TextPort {
  const take = (address: number): string | undefined => {
    const text = get(address);
    if (text !== undefined) freeAt(address);
    return text;
  };
  return { put, get, getSized, take };
}

export function bufferPorts(): TextPorts {
  const { memoryAt } = mappedSpace;
  const addressOf = program((asm) => {
    asciiScan(asm);
    utf16Scan(asm);
    decodeUtf8(asm);
  });
  // These return 32 bits, so the size of text past 4 GiB wraps around. Checking for the terminator catches that.
  const searching = (routine: number) => backend.bind(routine, ["pointer"], "u32") as (address: number) => number;
  const [asciiSize, utf16Size] = [searching(addressOf("asciiSize")), searching(addressOf("utf16Size"))];
  const strlen = searching(systemAddress("strlen"));
  const [writeUtf8, writeUtf16] = [writer("utf8Write", "utf8"), writer("ucs2Write", "utf16le")];
  const [sliceAscii, sliceUtf16] = [slicer("latin1Slice", "latin1"), slicer("ucs2Slice", "utf16le")];
  const sliceUtf8 = slicer("utf8Slice", "utf8");
  const decode = backend.bind(addressOf("decodeUtf8"), ["pointer", "pointer", "u32"], "i32");
  const units = Buffer.from(new ArrayBuffer((SHORT + 1) * 2));
  const unitsAddress = backend.addressOf(units);
  const [scratchBuffer, scratchStart] = [Buffer.from(scratchBytes.buffer), scratchAddress()];
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

  function putUtf8(text: string, address: number): number {
    const room = text.length * 3;
    const inScratch = address - scratchStart;
    // Nearly all text goes to scratch, which needs no window to be found.
    if (inScratch >= 0 && inScratch < SCRATCH_SIZE) return putUtf8In(scratchBuffer, inScratch | 0, text, address);
    const memory = memoryAt(address, room + 1);
    return putUtf8In(bufferOver(memory), offsetIn(memory, address), text, address);
  }

  function putUtf8In(buffer: Buffer, at: number, text: string, address: number): number {
    const size = writeUtf8.call(buffer, text, at, text.length * 3);
    buffer[at + size] = 0;
    return strlen(address) === size && (size === text.length || isWellFormed(text)) ? size : -1;
  }

  function getNonAscii(address: number): string | undefined {
    const size = strlen(address);
    if (size > limits.stringSize) return undefined;
    const memory = memoryAt(address, size + 1);
    const at = offsetIn(memory, address);
    if (memory.getUint8(at + size) !== 0) return undefined;
    if (size <= SHORT) {
      const length = decode(unitsAddress, address, size) as number;
      return length < 0 ? undefined : sliceUtf16.call(units, 0, length * 2);
    }
    const text = decoder.decode(new Uint8Array(memory.buffer, at, size));
    return hasReplacement(text) ? undefined : text;
  }

  function getSizedUtf8(address: number, size: number): string | undefined {
    const memory = memoryAt(address, size);
    const at = offsetIn(memory, address);
    const text = sliceUtf8.call(bufferOver(memory), at, at + size);
    return hasReplacement(text) ? undefined : text;
  }

  function getSizedUtf16(address: number, size: number): string {
    const memory = memoryAt(address, size);
    const at = offsetIn(memory, address);
    return sliceUtf16.call(bufferOver(memory), at, at + size);
  }

  function getUtf8(address: number): string | undefined {
    const size = asciiSize(address);
    if (size > limits.stringSize) return undefined;
    const memory = memoryAt(address, size + 1);
    const at = offsetIn(memory, address);
    return memory.getUint8(at + size) === 0 ? sliceAscii.call(bufferOver(memory), at, at + size) : getNonAscii(address);
  }

  function putUtf16(text: string, address: number): number {
    const size = text.length * 2;
    const memory = memoryAt(address, size + 2);
    const at = offsetIn(memory, address);
    writeUtf16.call(bufferOver(memory), text, at, size);
    memory.setUint16(at + size, 0);
    return utf16Size(address) === size ? size : -1;
  }

  function getUtf16(address: number): string | undefined {
    const size = utf16Size(address);
    if (size > limits.stringSize) return undefined;
    const memory = memoryAt(address, size + 2);
    const at = offsetIn(memory, address);
    return memory.getUint16(at + size) === 0 ? sliceUtf16.call(bufferOver(memory), at, at + size) : undefined;
  }

  return { utf8: portOf(putUtf8, getUtf8, getSizedUtf8), utf16: portOf(putUtf16, getUtf16, getSizedUtf16) };
}
