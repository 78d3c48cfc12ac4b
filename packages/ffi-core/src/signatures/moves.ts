// How a value's bytes get from where they lie whole to its registers and stack. A call runs the list forwards for its
// arguments and backwards for its result, and a callback does the opposite. `calls/generate/emit-moves.ts` compiles it.
import { copy } from "@offsetof/layout-core/codec/bytes";
import { type Codec, nowhere } from "@offsetof/layout-core/codec/codec";
import type { Scalar } from "@offsetof/layout-core/layout/scalars";
import type { Passing, Place } from "@offsetof/layout-core/plans/plan";
import { Frame, offsetInFrame } from "../machine/frame.ts";
import { memoryAt } from "../memory/address-space.ts";
import { loadPointer, offsetIn } from "../memory/memory.ts";

/** A register or a place on the stack, as its offset in a frame. */
export interface Location {
  readonly offset: number;
  readonly isOnStack: boolean;
}

export interface Copy {
  readonly op: "copy";
  /** The offset of these bytes within the value. */
  readonly offset: number;
  readonly size: number;
  readonly location: Location;
}

export type Move =
  | Copy
  /** Widens an integer to 64 bits where it lies, as callees may expect. */
  | { readonly op: "extend"; readonly size: number; readonly signed: boolean }
  /** Turns a variadic float into a double where it lies. */
  | { readonly op: "promote"; readonly float: Codec };

export function locationOf(place: Place, isResult: boolean): Location {
  return { offset: offsetInFrame(place, isResult), isOnStack: place.in === "stack" };
}

interface Travel {
  readonly scalar: Scalar | undefined;
  readonly isResult: boolean;
  readonly isVariadic: boolean;
  /** The codec of a float that travels as a double. */
  readonly promoted: Codec | undefined;
}

/** None for a value that travels by reference. */
export function movesFor(passing: Passing, { scalar, isResult, isVariadic, promoted }: Travel): Move[] {
  if (passing.by === "reference") return [];
  const isExtended = scalar !== undefined && scalar.class !== "float" && scalar.size < 8;
  const copies = passing.pieces.map(({ offset, size, place }): Copy => {
    // Apple packs arguments on the stack, so a piece there keeps its size.
    return {
      op: "copy",
      offset,
      size: isExtended && place.in === "gpr" ? 8 : size,
      location: locationOf(place, isResult),
    };
  });
  // Some ABIs pass the same bytes in two places. A callee can trust the first for a fixed argument, and the last for a
  // variadic one. So the trusted place must be the last that is read when the moves run backwards.
  if (isVariadic) copies.reverse();
  if (promoted) return [{ op: "promote", float: promoted }, ...copies];
  return isExtended ? [{ op: "extend", size: scalar.size, signed: scalar.signed }, ...copies] : copies;
}

/** Changes a value where it lies, for the way to its registers. */
export function widen(move: Exclude<Move, Copy>, bytes: DataView, at: number): void {
  if (move.op === "promote") {
    bytes.setFloat64(at, move.float.read(bytes, at, nowhere) as number, true);
    return;
  }
  const spare = 32 - move.size * 8;
  const bits = bytes.getInt32(at, true) << spare;
  bytes.setInt32(at, move.signed ? bits >> spare : bits >>> spare, true);
  bytes.setInt32(at + 4, move.signed ? bits >> 31 : 0, true);
}

/** From the value at `at` in `bytes` to its locations in the frame at `frameAt`. */
export function moveForwards(
  moves: readonly Move[],
  bytes: DataView,
  at: number,
  frame: DataView,
  frameAt: number,
): void {
  for (let index = 0; index < moves.length; index++) {
    const move = moves[index] as Move;
    if (move.op === "copy") copy(frame, frameAt + move.location.offset, bytes, at + move.offset, move.size);
    else widen(move, bytes, at);
  }
}

/** Copies from a location. Only a callback reads the stack, and its frame holds just the address of that. */
export function readLocation(
  location: Location,
  size: number,
  frame: DataView,
  frameAt: number,
  to: DataView,
  at: number,
): void {
  if (!location.isOnStack) {
    copy(to, at, frame, frameAt + location.offset, size);
    return;
  }
  const address = loadPointer(frame, frameAt + Frame.stack) + location.offset - Frame.size;
  const stack = memoryAt(address, size);
  copy(to, at, stack, offsetIn(stack, address), size);
}

/** From its locations in the frame at `frameAt` to the value at `at` in `bytes`. */
export function moveBackwards(
  moves: readonly Move[],
  bytes: DataView,
  at: number,
  frame: DataView,
  frameAt: number,
): void {
  for (let index = moves.length - 1; index >= 0; index--) {
    const move = moves[index] as Move;
    if (move.op === "copy") readLocation(move.location, move.size, frame, frameAt, bytes, at + move.offset);
    else if (move.op === "promote") move.float.write(bytes, at, bytes.getFloat64(at, true), nowhere);
  }
}
