// The code for each kind of parameter.
import type { NumberShape } from "@offsetof/layout-core/codec/codec";
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { offsetInFrame } from "../../machine/frame.ts";
import { loadPointer } from "../../memory/windows.ts";
import { placerFor } from "../../pointers/strings.ts";
import type { Operand, Prepared } from "../prepared.ts";
import { sizeToMove, widen } from "../transfer.ts";
import { type ArgumentCode, type CallContext, piecesOf, spotAt, spotInPieces } from "./context.ts";
import { leaseCode, termsOf } from "./leases.ts";
import { anyPointeeCode, copyCode, isCopiedInFrame, pointerTo } from "./pointers.ts";
import { placeText } from "./text.ts";
import { storeInRegister, toWord, wordOf } from "./words.ts";

/** Whether a parameter has code here at all. A count must be a plain number among the other arguments. */
export function hasCode({ usage, isPromotedFloat }: Operand, params: readonly Operand[]): boolean {
  const { codec, pointee, linkedArg } = usage;
  if (codec.flexible || isPromotedFloat) return false;
  if (linkedArg === undefined) return true;
  const count = params[linkedArg]?.usage.codec.shape;
  return (
    pointee?.run !== undefined && count?.kind === "number" && (count.value === "number" || count.value === "bigint")
  );
}

/** Whether a backend can be passed it as one scalar. */
export function isWord(operand: Operand, signature: Prepared): boolean {
  const { codec, type } = operand.usage;
  const { kind } = storageOf(type, signature.target);
  return (
    codec.shape?.kind === "number" || kind === "string" || kind === "pointer" || Boolean(termsOf(operand, signature))
  );
}

/** Undefined where a whole register cannot be stored: Apple's stack has no room for that. */
function numberCode(
  context: CallContext,
  operand: Operand,
  shape: NumberShape,
  name: string,
): ArgumentCode | undefined {
  if (context.isDirect) {
    // JavaScriptCore merges this test with the one that the call itself makes of an int32, which it does not for `typeof`.
    const number = /^(Int|Uint(8|16))/.test(shape.accessor) ? `Number.isInteger(${name})` : undefined;
    return { test: isStorable(shape, name, number), word: [wordOf(shape), toWord(shape, name)] };
  }
  if (piecesOf(operand).some(({ place, size }) => place.in === "stack" && size !== 8)) return undefined;
  const stores = piecesOf(operand).map(({ place }) =>
    storeInRegister(shape, context.bytes, `at + ${offsetInFrame(place, false)}`, name),
  );
  return { test: isStorable(shape, name), before: lines(stores) };
}

/** Any value: its codec writes it whole, and its pieces are moved from there. */
function wholeCode(context: CallContext, operand: Operand, name: string): ArgumentCode {
  const { emit, source, bytes } = context;
  const { usage, passing, at, step } = operand;
  const needsScope = usage.codec.pointers;
  const write = emit.write(usage.codec, name, spotAt(at, step));
  if (context.isDirect) {
    const address = `${source.constant(loadPointer, "loadPointer")}(${bytes}, at + ${at})`;
    return { before: write, word: ["pointer", address], needsScope };
  }
  if (passing.by === "reference")
    return { before: lines([write, context.pointTo(`at + ${offsetInFrame(passing.pointer, false)}`, at)]), needsScope };
  const widened =
    usage.scalar && `${source.constant(widen, "widen")}(${source.constant(operand, "operand")}, ${bytes}, at + ${at});`;
  const moves = passing.pieces.flatMap((piece) =>
    context.copy(offsetInFrame(piece.place, false), at + piece.offset, sizeToMove(operand, piece)),
  );
  return { before: lines([write, widened, ...moves]), needsScope };
}

/** For the values that need no memory but the frame, if the parameter has such. */
function usualCode(context: CallContext, operand: Operand, name: string): ArgumentCode | undefined {
  const { codec, pointee } = operand.usage;
  if (pointee) return isCopiedInFrame(operand) ? copyCode(context, operand, pointee, name) : undefined;
  if (placerFor(codec)) return pointerTo(context, operand, placeText(context, codec, name), name);
  if (codec.shape?.kind === "number") return numberCode(context, operand, codec.shape, name);
  const spot = canInline(codec) ? spotInPieces(operand, false) : undefined;
  if (!spot) return undefined;
  const { locals, test, stores } = context.emit.usualWrite(codec, name, spot);
  return { locals, test, before: stores };
}

function anyValueCode(context: CallContext, operand: Operand, name: string): ArgumentCode {
  const { codec, pointee, direction, linkedArg } = operand.usage;
  if (pointee && (direction !== "in" || linkedArg !== undefined))
    return anyPointeeCode(context, operand, pointee, name);
  const number = codec.shape?.kind === "number" && !codec.pointers && numberCode(context, operand, codec.shape, name);
  return number || wholeCode(context, operand, name);
}

export function argumentCode(context: CallContext, operand: Operand, name: string): ArgumentCode {
  if (context.form === "general") return anyValueCode(context, operand, name);
  const earlier = context.lastTests.length;
  const usual = usualCode(context, operand, name);
  const terms = termsOf(operand, context.signature);
  if (!terms) return usual ?? anyValueCode(context, operand, name);
  return leaseCode(context, operand, name, terms, usual, context.lastTests.splice(earlier));
}
