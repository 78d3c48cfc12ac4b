// The code for parameters that point to a value: a copy in the frame, or the caller's own memory.
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { within } from "@offsetof/layout-core/fault";
import { offsetInFrame } from "../../machine/frame.ts";
import { storePointer } from "../../memory/windows.ts";
import type { Pointee } from "../../pointers/pointee.ts";
import { contentOf } from "../outputs.ts";
import type { Operand } from "../prepared.ts";
import { type ArgumentCode, type CallContext, orNull, piecesOf, spotAt } from "./context.ts";
import { pointsOnlyToText, textMember } from "./text.ts";

/** Larger values are the careful call's, which has somewhere to put what does not fit in scratch. */
const LARGEST_POINTEE = 4096;

/** Whether a parameter's value can be copied to a fixed place in the frame. */
export function isCopiedInFrame({ usage: { pointee, direction } }: Operand): boolean {
  if (!pointee?.codec.shape || (direction !== "in" && pointee.codec.release)) return false;
  return pointee.align <= 16 && pointee.codec.size <= LARGEST_POINTEE && canInline(pointee.codec);
}

/** Passes the address of `offset`, or NULL if the variable `name` is null. */
export function pointerTo(context: CallContext, operand: Operand, offset: number, name?: string): ArgumentCode {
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

export function copyCode(context: CallContext, operand: Operand, pointee: Pointee, name: string): ArgumentCode {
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
  const pointer = pointerTo(context, operand, offset);
  const update = isBoxed ? emit.update(codec, `${name}.value`, spot) : emit.updateParts(codec, name, spot);
  const explain = `${source.constant(explained, "explained")}(error, ${source.constant(pointee, "pointee")}, ${name}, ${quote(operand.step)})`;
  return {
    locals: lines([isBoxed && `let ${value};`, write.locals]),
    test:
      direction === "out"
        ? isHolder
        : isBoxed
          ? `${isHolder} && (${value} = ${name}.value, ${write.test})`
          : `${name} !== null && ${write.test}`,
    before: lines([direction === "out" ? lines([emit.zero(codec.size, spot), seed]) : write.stores, pointer.before]),
    word: pointer.word,
    needsScope: codec.pointers && !hasOnlyText,
    after: direction === "in" ? "" : `try {\n${update}\n} catch (error) { throw ${explain}; }`,
  };
}

/** For null, a Block or a typed array. It goes through the frame. */
export function lendCode(context: CallContext, operand: Operand, pointee: Pointee, name: string): ArgumentCode {
  const { source, bytes } = context;
  const { direction, linkedArg } = operand.usage;
  const lender = source.constant(pointee, "pointee");
  const lend = `${lender}.lend(${name}, scope, ${linkedArg === undefined ? undefined : `a${linkedArg}`}, ${direction !== "out"})`;
  const stores = piecesOf(operand).map(
    ({ place }) =>
      `${source.constant(storePointer, "storePointer")}(${bytes}, at + ${offsetInFrame(place, false)}, address);`,
  );
  const work = lines([`const address = ${orNull(name, lend)};`, ...stores]);
  return {
    test: `(${name} === null || ${lender}.isInPlace(${name}))`,
    before: `try {\n${work}\n} catch (error) { throw ${source.constant(within, "within")}(error, ${quote(operand.step)}); }`,
    needsScope: true,
  };
}

export function lendOrCopyCode(context: CallContext, operand: Operand, pointee: Pointee, name: string): ArgumentCode {
  const lent = lendCode(context, operand, pointee, name);
  const copied = copyCode(context, operand, pointee, name);
  const isLent = context.source.local("lent");
  return {
    locals: lines([`let ${isLent};`, copied.locals]),
    test: `((${isLent} = ${lent.test}) || ${copied.test})`,
    before: `if (${isLent}) {\n${lent.before}\n} else {\n${copied.before}\n}`,
    after: copied.after && `if (!${isLent}) ${copied.after}`,
    needsScope: true,
  };
}
