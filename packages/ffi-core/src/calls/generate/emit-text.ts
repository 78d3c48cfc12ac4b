// The usual strings, copied to scratch with no scope.
import type { MemberWriter } from "@offsetof/layout-core/codec/generate/emitter";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { SHORT_ROOM } from "../../pointers/quick-text.ts";
import { type QuickText, quickTextOf } from "../../pointers/strings.ts";
import type { CallContext, PointerTarget } from "./context.ts";

/** A statement that points `target` at a copy of the variable `text`, or else runs the statement `otherwise`. */
export function emitText(
  context: CallContext,
  { placeShort, place }: QuickText,
  text: string,
  target: PointerTarget,
  otherwise: string,
): string {
  const { source } = context;
  const offset = context.reserve(SHORT_ROOM);
  const address = source.local("address");
  return lines([
    `if (${source.constant(placeShort, "placeShort")}(${text}, at + ${offset})) { ${target.toOffset(offset)} } else {`,
    `const ${address} = ${source.constant(place, "place")}(${text});`,
    `if (${address} !== 0 || ${text} === null) { ${target.toAddress(address)} } else ${otherwise}`,
    "}",
  ]);
}

/** Writes the strings among a record's members. */
export function emitTextMember(context: CallContext): MemberWriter {
  return (codec, text, where, otherwise) => {
    const quick = quickTextOf(codec);
    return quick && emitText(context, quick, text, context.pointerAt(where), otherwise);
  };
}
