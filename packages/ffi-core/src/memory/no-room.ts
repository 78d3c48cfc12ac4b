// What C gets for a buffer that has no room, such as an empty array. C should write nothing there. If it does, the
// write lands in spare memory that starts with a pattern, and the call that finds the pattern broken throws.
import { Fault } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { Memory, type NearAllocation } from "./memory.ts";

/** A write that starts further on than this goes unnoticed, but harms nothing. */
export const PATTERN_SIZE = 256;
/** Its bytes differ and none is zero, so any `memset` or string breaks it. */
const PATTERN = 0x5ac3a59d;

export function writePattern(bytes: DataView, at: number): void {
  for (let done = 0; done < PATTERN_SIZE; done += 4) bytes.setInt32(at + done, PATTERN, true);
}

export function hasPattern(bytes: DataView, at: number): boolean {
  let changed = 0;
  for (let done = 0; done < PATTERN_SIZE; done += 4) changed |= bytes.getInt32(at + done, true) ^ PATTERN;
  return changed === 0;
}

export function wroteWithNoRoom(): Fault {
  return new Fault(
    "C wrote to a buffer that has no room: pass one as long as C needs, or tie it to a count",
    RangeError,
  );
}

let spareAddress = -1;

/** The memory that all empty buffers share. The system backs it with pages only where C writes. */
const spare = once(() => {
  const bytes = new DataView(new ArrayBuffer(2 ** 26));
  const start = backend.addressOf(bytes);
  const address = alignUp(start, 4096);
  writePattern(bytes, address - start);
  spareAddress = address;
  return { bytes, at: address - start, address };
});
let writesFound = 0;

/** The address that C gets for an empty buffer. */
export const emptyAddress = (): number => spare().address;

export const isEmptyAddress = (address: number): boolean => address === spareAddress;

/** The memory of a Block of no bytes. */
export function emptyAllocation(): NearAllocation {
  const address = emptyAddress();
  return { address, size: 0, memory: new Memory(new ArrayBuffer(0), address), free() {} };
}

/** How many times C has been found to have written there. A call compares this before and after. */
export function writesWithNoRoom(): number {
  const { bytes, at } = spare();
  if (!hasPattern(bytes, at)) {
    writesFound++;
    writePattern(bytes, at);
  }
  return writesFound;
}
