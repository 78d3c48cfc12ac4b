// `const char *` is text, and so is an array of characters. Other arrays of bytes are raw.
import { c, sizeOf, type Type } from "@offsetof/layout-core";
import type { ArrayType, Description } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { isTextType, namesIn } from "../model/pointees.ts";

/** `const char *` */
export const textOrBytes: Type = c.text("utf8", { bytes: true });

const wideEncodings = new Map([
  ["wchar_t", "wchar"],
  ["WCHAR", "wchar"],
  ["char16_t", "utf16"],
  ["char32_t", "utf32"],
]);

/** Members that hold no text. Read as text, they would lose all after their first NUL. */
const rawMember = /^(?:__\w*|_*(?:pad(?:ding)?|unused|reserved|spare)[\d_]*|sa_data)$/i;

function rawArraysIn({ members }: Bindings): Set<Type> {
  const raw = new Set([...members.values()].flat().flatMap(({ name, type }) => (rawMember.test(name) ? type : [])));
  for (const type of raw as Set<Description>) if (type.kind === "array") raw.add(type.element);
  return raw;
}

function arrayOf({ element, length }: ArrayType, isRaw: boolean, bindings: Bindings): Type | undefined {
  const { target } = bindings;
  const encoding = isTextType(element, bindings)
    ? "utf8"
    : namesIn(element)
        .map((name) => wideEncodings.get(name))
        .find(Boolean);
  // An array of one or none stands for a longer one, whose length C does not say.
  const isText = encoding && !isRaw && typeof length === "number" && length > 1;
  if (isText && sizeOf(element, target) === sizeOf(c.chars(1, encoding), target)) return c.chars(length, encoding);
  const unit: Type = storageOf(element, target);
  return encoding === "utf8" || unit === c.uchar || unit === c.u8 ? c.bytes(length) : undefined;
}

export function lowerCharacters(bindings: Bindings): void {
  const raw = rawArraysIn(bindings);
  mapTypes(bindings, (given) => {
    const type = given as Description;
    if (type.kind === "array" && !type.vector) return arrayOf(type, raw.has(type), bindings);
    const isText = type.kind === "address" && type.isConst && type.to && isTextType(type.to(), bindings);
    return isText ? textOrBytes : undefined;
  });
}
