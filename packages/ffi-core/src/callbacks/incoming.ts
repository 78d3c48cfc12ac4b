// Reaching the arguments in a callback's frame, and C's memory behind them.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Place } from "@offsetof/layout-core/plans/plan";
import type { Operand } from "../calls/prepared.ts";
import { Frame, offsetInFrame } from "../machine/frame.ts";
import { loadPointer, type Memory, memoryAt, offsetIn } from "../memory/windows.ts";

function addressOfPlace(frame: Memory, at: number, place: Place): number {
  if (place.in === "stack") return loadPointer(frame, at + Frame.stack) + place.offset;
  return frame.base + at + offsetInFrame(place, false);
}

function copyFrom(address: number, size: number, to: DataView, at: number): void {
  const from = memoryAt(address, size);
  copy(to, at, from, offsetIn(from, address), size);
}

export function copyTo(address: number, from: DataView, at = 0, size = from.byteLength): void {
  const to = memoryAt(address, size);
  copy(to, offsetIn(to, address), from, at, size);
}

export function pointerIn(frame: Memory, at: number, place: Place): number {
  const address = addressOfPlace(frame, at, place);
  const bytes = memoryAt(address, 8);
  return loadPointer(bytes, offsetIn(bytes, address));
}

/** Puts an argument's bytes together in `values`. */
export function gather(
  { passing, usage, at: to, isVariadic, isPromotedFloat }: Operand,
  frame: Memory,
  at: number,
  values: DataView,
): void {
  if (passing.by === "reference") {
    if (usage.codec.size > 0) copyFrom(pointerIn(frame, at, passing.pointer), usage.codec.size, values, to);
    return;
  }
  // Where two pieces carry the same bytes, the first is the sure one for a fixed argument, and the last for `...`.
  for (const { place, offset, size } of isVariadic ? passing.pieces : passing.pieces.toReversed()) {
    copyFrom(addressOfPlace(frame, at, place), size, values, to + offset);
  }
  if (isPromotedFloat) values.setFloat32(to, values.getFloat64(to, true), true);
}
