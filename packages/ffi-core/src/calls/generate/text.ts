// Short ASCII strings, each copied to a place of its own in the frame, so that a call with no other pointers needs no
// scope.
import type { Codec } from "@offsetof/layout-core/codec/codec";
import type { MemberWriter } from "@offsetof/layout-core/codec/generate/emitter";
import { isPlainString, putAscii, SHORT_TEXT } from "../../pointers/strings.ts";
import type { CallContext } from "./context.ts";

/** Has the variable `text` copied unless it is null, and gives the offset of the copy. */
export function placeText(context: CallContext, text: string): number {
  const offset = context.reserve(SHORT_TEXT);
  const put = `${context.source.constant(putAscii, "putAscii")}(${text}, at + ${offset})`;
  const isShort = `typeof ${text} === "string" && ${text}.length <= ${SHORT_TEXT}`;
  context.lastTests.push(`(${text} === null || ${isShort} && ${put})`);
  return offset;
}

/** Whether a struct has no pointers but its own plain strings. */
export function pointsOnlyToText({ shape }: Codec): boolean {
  if (shape?.kind !== "struct") return false;
  return shape.fields.every(({ codec }) => isPlainString(codec) || !codec.pointers);
}

/** Writes a struct's strings. */
export function textMember(context: CallContext): MemberWriter {
  return (codec, text, where) =>
    isPlainString(codec) ? context.pointTo(where, placeText(context, text), text) : undefined;
}
