// Arrays, bytes and inline text: the types that have a length.
import { show } from "../show.ts";
import { define, expectOptions, expectType, type Rule, rules } from "./define.ts";
import type { ArrayInput, Infer } from "./infer.ts";
import type { Encoding, Length, Type } from "./model.ts";

/** A {@link Length}; a string is short for `{ member }`. */
export type LengthLike = Length | string;

const lengthRules: Record<string, Rule> = {
  member: rules.text,
  arg: rules.count,
  terminated: ["true", (value) => value === true],
  unit: ['"bytes"', (value) => value === "bytes"],
};

function expectLength(length: LengthLike, place: string): Length {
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
 * When the length is a member of the struct and you change the array, the count depends on who set it:
 * - Left out: it is filled in, and follows the array on later calls and through a Block's `assign` or `view`. Two
 *   arrays that disagree about one count are refused.
 * - Given by you: it stays, and may be less than the array's length.
 * - Read from C: an array that has outgrown it is refused, so set the count or delete it.
 *
 * A copy such as `{ ...list }` takes the count along, and is refused once the array that they share has outgrown it.
 * With another array, its count is taken as given. Assigning a count the value that it already has cannot be detected:
 * to give that count with a longer array, pass copies of the struct and the array.
 *
 * Elements past the count stay in your array, unless C changed the count. Under `c.convert` that holds for an array
 * which `read` and `write` hand on as it is.
 */
export function array<T extends Type>(
  element: T,
  length?: LengthLike,
): Type<Infer<T>[], ArrayInput<T>, { element: T }> {
  expectType(element, "c.array");
  return define({ kind: "array", element, length: expectLength(length, "c.array") }, [element]);
}

/** `uint8_t b[n]` as a `Uint8Array`. */
export function bytes(
  length?: LengthLike,
): Type<Uint8Array, Uint8Array | readonly number[], { element: Type<number, number, { form: "Uint8" }> }> {
  return define({ kind: "bytes", length: expectLength(length, "c.bytes") });
}

export interface CharsOptions {
  readonly encoding?: Encoding;
  /** `false` lets text fill the array, with no NUL after it. */
  readonly terminated?: boolean;
}
export interface Chars<Out, In = Out> extends Type<Out, In> {
  readonly kind: "chars";
}

function inlineText<T>(place: string, list: boolean, length: LengthLike, options: Encoding | CharsOptions): T {
  const given = typeof options === "string" ? { encoding: options } : options;
  expectOptions(given, { encoding: rules.text, terminated: rules.flag }, place);
  const { encoding = "utf8", terminated = true } = given;
  return define({ kind: "chars", length: expectLength(length, place), encoding, terminated, list });
}

/** `char s[n]` as text, UTF-8 unless told. The length counts code units, the terminator included. */
export function chars(length?: LengthLike, encoding: Encoding | CharsOptions = {}): Chars<string> {
  return inlineText("c.chars", false, length, encoding);
}

/** Strings that follow each other inline and end in two NULs. */
export function strings(length?: LengthLike, encoding: Encoding = "utf8"): Chars<string[], readonly string[]> {
  return inlineText("c.strings", true, length, { encoding });
}
