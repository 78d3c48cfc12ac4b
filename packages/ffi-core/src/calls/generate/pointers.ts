// The code for parameters that point to a value: a copy in the frame, or whatever the careful call would pass.
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { within } from "@offsetof/layout-core/fault";
import { offsetInFrame } from "../../machine/frame.ts";
import { loadPointer } from "../../memory/windows.ts";
import type { Pointee } from "../../pointers/pointee.ts";
import { contentOf, newHolder, receiveOutput, releaseOutput, sendWritable } from "../outputs.ts";
import type { Operand } from "../prepared.ts";
import { type ArgumentCode, type CallContext, orNull, piecesOf, readsPointers, spotAt, stepping } from "./context.ts";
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

/** Statements that make the memory of an out parameter. */
function blank({ emit, source, bytes }: CallContext, codec: Codec, offset: number): string {
  const seed = codec.seed && `${source.constant(codec.seed, "seed")}(${bytes}, at + ${offset}, ${codec.size});`;
  return lines([emit.zero(codec.size, spotAt(offset, "")), seed]);
}

function resultCopyCode(context: CallContext, operand: Operand, { codec, holder }: Pointee): ArgumentCode {
  const offset = context.reserve(codec.size);
  const pointer = pointerTo(context, operand, offset);
  const reads: string[] = [];
  const value = context.emit.read(codec, spotAt(offset, operand.step + (holder ? "" : ".value")), reads);
  return {
    before: lines([blank(context, codec, offset), pointer.before]),
    word: pointer.word,
    after: lines([...reads, `value = ${value};`]),
    needsScope: readsPointers(codec),
  };
}

export function copyCode(context: CallContext, operand: Operand, pointee: Pointee, name: string): ArgumentCode {
  const { emit, source } = context;
  const { codec } = pointee;
  const { direction } = operand.usage;
  if (direction === "result") return resultCopyCode(context, operand, pointee);
  const isBoxed = direction !== "in" && !pointee.holder;
  const offset = context.reserve(codec.size);
  const spot = spotAt(offset, operand.step + (isBoxed ? ".value" : ""));
  const value = isBoxed ? source.local("v") : name;
  const hasOnlyText = direction !== "out" && pointsOnlyToText(codec);
  const write = emit.usualWrite(codec, value, spot, hasOnlyText ? textMember(context) : undefined);
  const isHolder = emit.isHolder(isBoxed ? undefined : codec, name);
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
    slowTest: direction === "in" ? undefined : `!Object.isFrozen(${name})`,
    before: lines([direction === "out" ? blank(context, codec, offset) : write.stores, pointer.before]),
    word: pointer.word,
    needsScope: codec.pointers && !(hasOnlyText && direction === "in"),
    after: direction === "in" ? "" : `try {\n${update}\n} catch (error) { throw ${explain}; }`,
  };
}

/** For any value of a parameter that has a count, or that C writes through. */
export function anyPointeeCode(context: CallContext, operand: Operand, pointee: Pointee, name: string): ArgumentCode {
  const { source, bytes } = context;
  const { usage, step, at } = operand;
  const { direction, linkedArg } = usage;
  const linked = linkedArg === undefined ? "undefined" : `a${linkedArg}`;
  const output = source.local("output");
  const constant = source.constant(pointee, "pointee");
  const value = direction === "result" ? `${source.constant(newHolder, "newHolder")}(${constant})` : name;
  const send =
    direction === "in"
      ? `${source.constant(usage.codec)}.write(${bytes}, at + ${at}, ${name}, scope, ${linked});`
      : `${output} = ${source.constant(sendWritable, "sendWritable")}(${constant}, ${direction !== "inout"}, ${value}, ${bytes}, at + ${at}, scope, ${linked}, ${linkedArg !== undefined});`;
  const moves = context.isDirect
    ? []
    : piecesOf(operand).flatMap(({ place }) => context.copy(offsetInFrame(place, false), at, 8));
  const ifCopied = (use: object, hint: string): string =>
    `if (${output}) ${source.constant(use, hint)}(${output}, scope, ${linked});`;
  return {
    locals: `let ${output};`,
    before: lines([stepping(source, step, send), ...moves]),
    word: ["pointer", `${source.constant(loadPointer, "loadPointer")}(${bytes}, at + ${at})`],
    after: lines([
      direction !== "in" && stepping(source, step, ifCopied(receiveOutput, "receiveOutput")),
      direction === "result" && `value = ${output}.holder${pointee.holder ? "" : ".value"};`,
    ]),
    release: direction !== "in" && pointee.codec.release ? ifCopied(releaseOutput, "releaseOutput") : undefined,
    needsScope: true,
  };
}
