// The usual strings, copied to scratch with no scope.
import type { MemberWriter } from "@offsetof/layout-core/codec/generate/emitter";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { scratchAddress, takeScratch } from "../../memory/scratch.ts";
import { type QuickText, SHORT_ROOM } from "../../pointers/quick-text.ts";
import { unicodeTextOf } from "../../pointers/strings.ts";
import type { CallContext, PointerTarget } from "./context.ts";

/** A statement that points `target` at a copy of the variable `text`, or else runs the statement `otherwise`. */
export function emitText(
  context: CallContext,
  { placeShort, place }: QuickText,
  text: string,
  target: PointerTarget,
  otherwise: string,
  isInLoop = false,
): string {
  const { source } = context;
  const [address, taken, short] = [
    source.local("address"),
    source.local("taken"),
    source.constant(placeShort, "placeShort"),
  ];
  const offset = isInLoop ? 0 : context.reserve(SHORT_ROOM);
  return lines([
    isInLoop && `const ${taken} = ${source.constant(takeScratch, "takeScratch")}(${SHORT_ROOM});`,
    isInLoop
      ? `if (${taken} >= 0 && ${short}(${text}, ${taken})) { ${target.toAddress(`${scratchAddress()} + ${taken}`)} } else {`
      : `if (${short}(${text}, at + ${offset})) { ${target.toOffset(offset)} } else {`,
    `const ${address} = ${source.constant(place, "place")}(${text});`,
    `if (${address} !== 0 || ${text} === null) { ${target.toAddress(address)} } else ${otherwise}`,
    "}",
  ]);
}

/** Writes the strings among a record's members. */
export function emitTextMember(context: CallContext): MemberWriter {
  return (codec, text, where, otherwise) => {
    const known = unicodeTextOf(codec);
    if (!known || known.allocator) return undefined;
    return emitText(context, known.text, text, context.pointerAt(where), otherwise);
  };
}
