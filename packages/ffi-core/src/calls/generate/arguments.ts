// The code for each kind of parameter, for its usual values.
import type { NumberShape } from "@offsetof/layout-core/codec/codec";
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { within } from "@offsetof/layout-core/fault";
import type { Piece } from "@offsetof/layout-core/plans/plan";
import type { Target } from "@offsetof/layout-core/targets";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Word } from "../../backend.ts";
import { offsetInFrame } from "../../machine/frame.ts";
import { loadPointer } from "../../memory/windows.ts";
import type { Pointee } from "../../pointers/pointee.ts";
import { isPlainString } from "../../pointers/strings.ts";
import { contentOf } from "../outputs.ts";
import type { Operand } from "../prepared.ts";
import { sizeToMove, widen } from "../transfer.ts";
import { type CallContext, orNull, spotAt, spotInPieces } from "./context.ts";
import { placeText, pointsOnlyToText, textMember } from "./text.ts";
import { storeInRegister, toWord, wordOf } from "./words.ts";

export interface ArgumentCode {
  readonly locals?: string;
  /** Holds for the values that this code handles. It has no effects, so the careful call can start afresh. */
  readonly test?: string;
  readonly before?: string;
  /** In a direct call: what the backend is passed. */
  readonly word?: readonly [Word, string];
  readonly after?: string;
  readonly needsScope?: boolean;
}

/** Larger values are the careful call's, which has somewhere to put what does not fit in scratch. */
const LARGEST_POINTEE = 4096;

const isPlainPointee = (pointee: Pointee | undefined): pointee is Pointee =>
  pointee?.codec.shape !== undefined &&
  pointee.align <= 16 &&
  pointee.codec.size <= LARGEST_POINTEE &&
  canInline(pointee.codec);

/** Whether a parameter has code here at all. */
export function hasCode({ usage, isPromotedFloat }: Operand): boolean {
  const { codec, direction, pointee, linkedArg } = usage;
  if (linkedArg !== undefined || codec.flexible || isPromotedFloat) return false;
  return direction === "in" || (direction !== "result" && isPlainPointee(pointee) && !pointee.codec.release);
}

/** Whether a backend can be passed it as one scalar. */
export function isWord({ usage }: Operand, target: Target): boolean {
  return usage.codec.shape?.kind === "number" || ["string", "pointer"].includes(storageOf(usage.type, target).kind);
}

function piecesOf({ passing }: Operand): readonly Piece[] {
  return passing.by === "value" ? passing.pieces : [];
}

function numberCode(context: CallContext, operand: Operand, shape: NumberShape, name: string): ArgumentCode {
  const test = isStorable(shape, name);
  if (context.isDirect) return { test, word: [wordOf(shape), toWord(shape, name)] };
  const stores = piecesOf(operand).map(({ place }) =>
    storeInRegister(shape, context.bytes, `at + ${offsetInFrame(place, false)}`, name),
  );
  return { test, before: lines(stores) };
}

/** Passes the address of `offset`, or NULL if the variable `name` is null. */
function pointerTo(context: CallContext, operand: Operand, offset: number, name?: string): ArgumentCode {
  if (context.isDirect) return { word: ["pointer", orNull(name, context.addressOf(offset))] };
  return {
    before: lines(
      piecesOf(operand).map(({ place }) => context.pointTo(`at + ${offsetInFrame(place, false)}`, offset, name)),
    ),
  };
}

/** Gives an assignment that failed on a frozen object the careful call's message. */
function explained(error: unknown, pointee: Pointee, holder: unknown, step: string): unknown {
  try {
    if (error instanceof TypeError) contentOf(pointee, holder);
    return error;
  } catch (fault) {
    return within(fault, step);
  }
}

function pointerCode(context: CallContext, operand: Operand, pointee: Pointee, name: string): ArgumentCode {
  const { emit, source, bytes } = context;
  const { codec } = pointee;
  const { direction } = operand.usage;
  const isBoxed = direction !== "in" && !pointee.holder;
  const offset = context.reserve(codec.size);
  const spot = spotAt(offset, operand.step + (isBoxed ? ".value" : ""));
  const value = isBoxed ? source.local("v") : name;
  const hasOnlyText = context.isOutermost && direction === "in" && pointsOnlyToText(codec);
  const write = emit.usualWrite(codec, value, spot, hasOnlyText ? textMember(context) : undefined);
  const isHolder = emit.isHolder(isBoxed ? undefined : codec, name);
  const seed = codec.seed && `${source.constant(codec.seed, "seed")}(${bytes}, at + ${offset}, ${codec.size});`;
  const blank = emit.zero(codec.size, spot);
  const test =
    direction === "out" ? isHolder : isBoxed ? `${isHolder} && (${value} = ${name}.value, ${write.test})` : write.test;
  // Leaving null to the second form keeps the address a constant.
  const nullable = context.isOutermost ? undefined : name;
  const unlessNull = nullable ? `if (${name} !== null) ` : "";
  const pointer = pointerTo(context, operand, offset, nullable);
  const update = isBoxed ? emit.update(codec, `${name}.value`, spot) : emit.updateParts(codec, name, spot);
  const explain = `${source.constant(explained, "explained")}(error, ${source.constant(pointee, "pointee")}, ${name}, ${quote(operand.step)})`;
  return {
    locals: lines([isBoxed && `let ${value};`, write.locals]),
    test: nullable ? `(${name} === null || ${test})` : test,
    before: lines([`${unlessNull}{`, direction === "out" ? lines([blank, seed]) : write.stores, "}", pointer.before]),
    word: pointer.word,
    needsScope: codec.pointers && !hasOnlyText,
    after: direction === "in" ? "" : lines([`${unlessNull}try {`, update, `} catch (error) { throw ${explain}; }`]),
  };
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
  if (isPlainPointee(pointee)) return pointerCode(context, operand, pointee, name);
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
