// Moving a value's bytes between where it lies whole and where its call plan has it travel.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Piece } from "@offsetof/layout-core/plans/plan";
import { offsetInFrame } from "../machine/frame.ts";
import type { Operand } from "./prepared.ts";

/** Widens a scalar where it lies: an integer to 64 bits, as callees may expect, and a variadic float to a double. */
export function widen({ usage: { scalar }, isPromotedFloat }: Operand, bytes: DataView, at: number): void {
  if (isPromotedFloat) bytes.setFloat64(at, bytes.getFloat32(at, true), true);
  if (!scalar || scalar.class === "float" || scalar.size >= 8) return;
  const spare = 32 - scalar.size * 8;
  const bits = bytes.getInt32(at, true) << spare;
  bytes.setInt32(at, scalar.signed ? bits >> spare : bits >>> spare, true);
  bytes.setInt32(at + 4, scalar.signed ? bits >> 31 : 0, true);
}

/** Bytes to move for a piece. Apple packs arguments on the stack, so a piece there keeps its size. */
export function sizeToMove({ usage: { scalar } }: Operand, { size, place }: Piece): number {
  return scalar && scalar.class !== "float" && place.in === "gpr" ? 8 : size;
}

/** From a whole value to its registers and stack in the frame at `frameAt`. */
export function scatter(
  operand: Operand,
  isResult: boolean,
  from: DataView,
  at: number,
  frame: DataView,
  frameAt: number,
): void {
  if (operand.passing.by !== "value") return;
  widen(operand, from, at);
  for (const piece of operand.passing.pieces) {
    copy(frame, frameAt + offsetInFrame(piece.place, isResult), from, at + piece.offset, sizeToMove(operand, piece));
  }
}
