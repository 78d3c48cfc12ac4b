// The memory of synchronous calls: a stack of our own, so that calls nest and none of them allocates.
import { backend } from "../backend.ts";

export const SCRATCH_SIZE = 2 ** 21;
/** Frames must lie in scratch, so data leaves this much of it to the frames of nested calls. */
export const DATA_LIMIT: number = SCRATCH_SIZE - 2 ** 20;
/** Before this lies the cell from which the machine code learns where the next frame is. */
export const SCRATCH_START = 16;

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

/** Scratch as 64-bit integers. V8 compiles an access to these inline, which it does not for a `DataView`'s. */
export const scratchWords = {
  BigInt64: new BigInt64Array(scratchBytes.buffer),
  BigUint64: new BigUint64Array(scratchBytes.buffer),
} as const;

const scratchArray = new Uint8Array(scratchBytes.buffer);

/** The offset of `size` zeroed bytes, and a terminator of any width after them. It is -1 if there are none. */
export function takeZeroed(size: number): number {
  const at = size > 0 ? takeScratch(size + 8) : -1;
  if (at >= 0 && size <= 96) for (let done = 0; done <= size; done += 8) scratchBytes.setFloat64(at + done, 0);
  else if (at >= 0) scratchArray.fill(0, at, at + size + 4);
  return at;
}
