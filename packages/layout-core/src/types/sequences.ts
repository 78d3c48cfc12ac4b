// Arrays, bytes and inline text: the types that have a length.
import { show } from "../show.ts";
import { define, expectOptions, expectType, type Rule, rules } from "./define.ts";
import type { ArrayInput, Infer } from "./infer.ts";
import type { Encoding, Length, Type } from "./model.ts";
import type { ArgOf, Tied } from "./traits.ts";

/** A {@link Length}; a string is short for `{ member }`. */
export type LengthLike = Length | string;

const lengthRules: Record<string, Rule> = {
  member: rules.text,
  arg: rules.count,
  terminated: ["true", (value) => value === true],
  unit: ['"bytes"', (value) => value === "bytes"],
};

export function expectLength(length: LengthLike, place: string): Length {
  if (typeof length === "string") return expectLength({ member: length }, place);
  if (length === undefined || rules.count[1](length)) return length;
  if (typeof length === "object" && length !== null) {
    expectOptions(length, lengthRules, place);
    const sources = Object.entries(length).filter(([key]) => key !== "unit");
    if (sources.length === 1 && sources[0]?.[1] !== undefined) return Object.freeze({ ...length });
  }
  throw new TypeError(
    `${place}: a length is a whole number from 0, a member's name, { arg } or { terminated: true }, got ${show(length)}`,
  );
}

/**
 * `T a[n]`, inline. Without a fixed length it is a flexible array, or stands behind a pointer.
 *
 * A typed array may be written, and a shorter array leaves zeros. A flexible array with no count is as long as its
 * memory. In C's own memory, whose size is unknown, it reads as empty.
 *
 * A count member must equal the length of an Array, and may be less than that of a typed array or a Block. If you leave it
 * out it is filled in, and on that object it goes on following the array.
 *
 * A count parameter may be less than its Array, whose other elements stay. It is filled in if it is `undefined` or left
 * off the end.
 */
export function array<T extends Type, const L extends LengthLike = LengthLike>(
  element: T,
  length?: L,
): Type<Infer<T>[], ArrayInput<T>, { element: T } & Tied<L>> {
  expectType(element, "c.array");
  return define({ kind: "array", element, length: expectLength(length, "c.array") }, [element]);
}

/** `uint8_t b[n]` as a `Uint8Array`. */
export function bytes<const L extends LengthLike = LengthLike>(
  length?: L,
): Type<Uint8Array, Uint8Array | readonly number[], { element: Type<number, number, { form: "Uint8" }> } & Tied<L>> {
  return define({ kind: "bytes", length: expectLength(length, "c.bytes") });
}

export interface CharsOptions {
  readonly encoding?: Encoding;
  /** `false` lets text fill the array, with no NUL after it. */
  readonly terminated?: boolean;
}
export interface Chars<Out, In = Out, CountArg = never> extends Type<Out, In> {
  readonly kind: "chars";
  /** For the type checker only. */
  readonly "~countArg"?: CountArg;
}

function inlineText<T>(place: string, list: boolean, length: LengthLike, options: Encoding | CharsOptions): T {
  const given = typeof options === "string" ? { encoding: options } : options;
  expectOptions(given, { encoding: rules.text, terminated: rules.flag }, place);
  const { encoding = "utf8", terminated = true } = given;
  return define({ kind: "chars", length: expectLength(length, place), encoding, terminated, list });
}

/** `char s[n]` as text, UTF-8 unless told. The length counts code units, the terminator included. */
export function chars<const L extends LengthLike = LengthLike>(
  length?: L,
  encoding: Encoding | CharsOptions = {},
): Chars<string, string, ArgOf<L>> {
  return inlineText("c.chars", false, length, encoding);
}

/** Strings that follow each other inline and end in two NULs. */
export function strings<const L extends LengthLike = LengthLike>(
  length?: L,
  encoding: Encoding = "utf8",
): Chars<string[], readonly string[], ArgOf<L>> {
  return inlineText("c.strings", true, length, { encoding });
}
