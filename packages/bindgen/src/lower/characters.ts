// `const char *` is text, and so is an array of characters. Other arrays of bytes are raw.
import { c, type Type } from "@offsetof/layout-core";
import type { ArrayType, Description, Encoding } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { encodingOf } from "../model/pointees.ts";

/** `const char *`, and its like in other encodings. */
export const textOrBytes = (encoding: Encoding): Type => c.text(encoding, { bytes: true });

/** Members that hold no text. Read as text, they would lose all after their first NUL. */
const rawMember = /^(?:__\w*|_*(?:pad(?:ding)?|unused|reserved|spare)[\d_]*|sa_data)$/i;

function rawArraysIn({ members }: Bindings): Set<Type> {
  const raw = new Set(
    [...members.values()]
      .flat()
      .flatMap(({ name, type, attributes }) => (rawMember.test(name) || attributes?.includes("nonstring") ? type : [])),
  );
  for (const type of raw as Set<Description>) if (type.kind === "array") raw.add(type.element);
  return raw;
}

function arrayOf({ element, length }: ArrayType, isRaw: boolean, bindings: Bindings): Type | undefined {
  const { target } = bindings;
  const encoding = encodingOf(element, bindings);
  // An array of one or none stands for a longer one, whose length C does not say.
  const isText = encoding && !isRaw && typeof length === "number" && length > 1;
  if (isText) return c.chars(length, encoding);
  const unit: Type = storageOf(element, target);
  return encoding === "utf8" || encoding === "ansi" || unit === c.uchar || unit === c.u8 ? c.bytes(length) : undefined;
}

export function lowerCharacters(bindings: Bindings): void {
  const raw = rawArraysIn(bindings);
  const texts = new Map<Encoding, Type>();
  mapTypes(bindings, (given) => {
    const type = given as Description;
    if (type.kind === "array" && !type.vector) return arrayOf(type, raw.has(type), bindings);
    const encoding = type.kind === "address" && type.isConst && type.to && encodingOf(type.to(), bindings);
    if (!encoding) return undefined;
    if (!texts.has(encoding)) texts.set(encoding, textOrBytes(encoding));
    return texts.get(encoding);
  });
}
