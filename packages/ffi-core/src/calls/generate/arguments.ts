// The code for each kind of parameter, for its usual values.
import type { NumberShape } from "@offsetof/layout-core/codec/codec";
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import type { Target } from "@offsetof/layout-core/targets";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { offsetInFrame } from "../../machine/frame.ts";
import { loadPointer } from "../../memory/windows.ts";
import { isPlainString } from "../../pointers/strings.ts";
import type { Operand } from "../prepared.ts";
import { sizeToMove, widen } from "../transfer.ts";
import { type ArgumentCode, type CallContext, piecesOf, spotAt, spotInPieces } from "./context.ts";
import { copyCode, isCopiedInFrame, lendCode, lendOrCopyCode, pointerTo } from "./pointers.ts";
import { placeText } from "./text.ts";
import { storeInRegister, toWord, wordOf } from "./words.ts";

/** Whether a parameter has code here at all. A count must be a plain number among the other arguments. */
export function hasCode({ usage, isPromotedFloat }: Operand, params: readonly Operand[]): boolean {
  const { codec, direction, pointee, linkedArg } = usage;
  if (codec.flexible || isPromotedFloat || direction === "result") return false;
  if (linkedArg === undefined) return true;
  const count = params[linkedArg]?.usage.codec.shape;
  return (
    pointee?.run !== undefined && count?.kind === "number" && (count.value === "number" || count.value === "bigint")
  );
}

/** Whether the parameter has code only for memory that is passed in place. */
export function isOnlyLent(operand: Operand): boolean {
  const { direction, pointee, linkedArg } = operand.usage;
  return pointee !== undefined && !isCopiedInFrame(operand) && (direction !== "in" || linkedArg !== undefined);
}

/** Whether a backend can be passed it as one scalar. */
export function isWord({ usage }: Operand, target: Target): boolean {
  return usage.codec.shape?.kind === "number" || ["string", "pointer"].includes(storageOf(usage.type, target).kind);
}

function numberCode(context: CallContext, operand: Operand, shape: NumberShape, name: string): ArgumentCode {
  const test = isStorable(shape, name);
  if (context.isDirect) return { test, word: [wordOf(shape), toWord(shape, name)] };
  const stores = piecesOf(operand).map(({ place }) =>
    storeInRegister(shape, context.bytes, `at + ${offsetInFrame(place, false)}`, name),
  );
  return { test, before: lines(stores) };
}

/** Any other value: its codec writes it whole, and its pieces are moved from there. */
function wholeCode(context: CallContext, operand: Operand, name: string): ArgumentCode {
  const { emit, source, bytes } = context;
  const { usage, passing, at, step } = operand;
  const write = emit.write(usage.codec, name, spotAt(at, step));
  if (context.isDirect)
    return { before: write, word: ["pointer", `${source.constant(loadPointer, "loadPointer")}(${bytes}, at + ${at})`] };
  if (passing.by === "reference")
    return {
      before: lines([write, context.pointTo(`at + ${offsetInFrame(passing.pointer, false)}`, at)]),
    };
  const widened =
    usage.scalar && `${source.constant(widen, "widen")}(${source.constant(operand, "operand")}, ${bytes}, at + ${at});`;
  const moves = passing.pieces.flatMap((piece) =>
    context.copy(offsetInFrame(piece.place, false), at + piece.offset, sizeToMove(operand, piece)),
  );
  return { before: lines([write, widened, ...moves]) };
}

export function argumentCode(context: CallContext, operand: Operand, name: string): ArgumentCode {
  const { codec, pointee } = operand.usage;
  if (pointee && isOnlyLent(operand)) return lendCode(context, operand, pointee, name);
  if (pointee && isCopiedInFrame(operand))
    return (context.isOutermost ? copyCode : lendOrCopyCode)(context, operand, pointee, name);
  if (context.isOutermost && isPlainString(codec)) {
    return pointerTo(context, operand, placeText(context, name), name);
  }
  // A whole register is stored, and Apple's stack has no room for that.
  const hasRoom = piecesOf(operand).every(({ place, size }) => place.in !== "stack" || size === 8);
  if (codec.shape?.kind === "number" && (context.isDirect || (hasRoom && !codec.pointers)))
    return numberCode(context, operand, codec.shape, name);
  const spot = canInline(codec) ? spotInPieces(operand, false) : undefined;
  if (!spot) return { ...wholeCode(context, operand, name), needsScope: codec.pointers };
  const { locals, test, stores } = context.emit.usualWrite(codec, name, spot);
  return { locals, test, before: stores };
}
