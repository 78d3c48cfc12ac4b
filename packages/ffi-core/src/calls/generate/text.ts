// Short strings, each copied to a place of its own in the frame, so that a call with no other pointers needs no scope.
import type { Codec } from "@offsetof/layout-core/codec/codec";
import type { MemberWriter } from "@offsetof/layout-core/codec/generate/emitter";
import { SHORT_TEXT, TEXT_ROOM } from "../../pointers/short-text.ts";
import { placerFor } from "../../pointers/strings.ts";
import type { CallContext } from "./context.ts";

/** Has the variable `text` copied unless it is null, and gives the offset of the copy. */
export function placeText(context: CallContext, codec: Codec, text: string): number {
  const offset = context.reserve(TEXT_ROOM);
  const place = `${context.source.constant(placerFor(codec), "place")}(${text}, at + ${offset})`;
  const isShort = `typeof ${text} === "string" && ${text}.length <= ${SHORT_TEXT}`;
  context.lastTests.push(`(${text} === null || ${isShort} && ${place})`);
  return offset;
}

/** Whether a struct has no pointers but its own plain strings. */
export function pointsOnlyToText({ shape }: Codec): boolean {
  if (shape?.kind !== "struct") return false;
  return shape.fields.every(({ codec }) => placerFor(codec) || !codec.pointers);
}

/** Writes a struct's strings. */
export function textMember(context: CallContext): MemberWriter {
  return (codec, text, where) => placerFor(codec) && context.pointTo(where, placeText(context, codec, text), text);
}
