// The memory of synchronous calls: a stack of our own, so that calls nest and none of them allocates.
import { backend } from "../backend.ts";

export const SCRATCH_SIZE = 2 ** 21;
/** Frames must lie in scratch, so data leaves this much of it to the frames of nested calls. */
export const DATA_LIMIT: number = SCRATCH_SIZE - 2 ** 20;
/**
 * The one frame of all bare calls. Nothing reads it while C runs, so the calls that a callback makes can use it too. Before
 * it lies the cell from which the machine code learns where the next frame is.
 */
export const BARE_FRAME = 16;
export const SCRATCH_START = 512;

export const scratchBytes: DataView<ArrayBuffer> = new DataView(new ArrayBuffer(SCRATCH_SIZE));

/** `top` is the offset of the first free byte, a multiple of 16. Whoever raises it puts it back. */
export const scratch = { top: SCRATCH_START };

let address = 0;

function locate(): number {
  const found = backend.addressOf(new Uint8Array(scratchBytes.buffer));
  if (found % 16 !== 0) throw new Error("the runtime gave a buffer that is not aligned to 16 bytes");
  address = found;
  return found;
}

export const scratchAddress = (): number => address || locate();

/** The offset of `size` bytes, or -1 if there is no room. They are not zeroed. */
export function takeScratch(size: number, align = 16, limit = DATA_LIMIT): number {
  const at = align > 16 ? scratch.top + (-(scratchAddress() + scratch.top) & (align - 1)) : scratch.top;
  if (at + size >= limit) return -1;
  scratch.top = (at + size + 16) & ~15;
  return at;
}

/** Scratch by the name of each `DataView` accessor. V8 compiles a 64-bit integer's access inline only through these. */
export const scratchWords = {
  Int8: new Int8Array(scratchBytes.buffer),
  Uint8: new Uint8Array(scratchBytes.buffer),
  Int16: new Int16Array(scratchBytes.buffer),
  Uint16: new Uint16Array(scratchBytes.buffer),
  Int32: new Int32Array(scratchBytes.buffer),
  Uint32: new Uint32Array(scratchBytes.buffer),
  Float32: new Float32Array(scratchBytes.buffer),
  Float64: new Float64Array(scratchBytes.buffer),
  BigInt64: new BigInt64Array(scratchBytes.buffer),
  BigUint64: new BigUint64Array(scratchBytes.buffer),
} as const;

/** The offset of `size` zeroed bytes, followed by a terminator of any width. It is -1 if scratch is full. */
export function takeZeroed(size: number): number {
  const at = size > 0 ? takeScratch(size + 8) : -1;
  if (at >= 0 && size <= 96) for (let done = 0; done <= size; done += 8) scratchBytes.setFloat64(at + done, 0);
  else if (at >= 0) scratchWords.Uint8.fill(0, at, at + size + 4);
  return at;
}
