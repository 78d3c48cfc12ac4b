// A header's text as TypeScript text. Nothing in it may end a comment or a string.
import type { ConstantValue } from "../model/bindings.ts";

/** Text for one line of a comment. */
export function commentLine(text: string): string {
  return (
    text
      .replace(/[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, " ")
      .replaceAll("*/", "*\\/")
      // Compilers and bundlers obey these.
      .replace(/@(?=ts-|jsx|internal|__|vitest)|#(?= ?source|__)/g, "$&\\")
  );
}

/** A TSDoc comment with its line break, or nothing for no text. */
export function docComment(text: string, indent = ""): string {
  if (!text) return "";
  const lines = text.split("\n").map(commentLine);
  if (lines.length === 1) return `${indent}/** ${lines[0]} */\n`;
  return `${indent}/**\n${lines.map((line) => `${`${indent} * ${line}`.trimEnd()}\n`).join("")}${indent} */\n`;
}

export function literal(value: ConstantValue): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "string") return Object.is(value, -0) ? "-0" : String(value);
  return JSON.stringify(value).replace(/[\u2028\u2029]/g, (it) => `\\u${it.charCodeAt(0).toString(16)}`);
}

/** A C name as a key. In a literal, a plain `__proto__` would set the prototype. */
export const key = (name: string): string => (name === "__proto__" ? '["__proto__"]' : name);

/** Plain data as a literal: numbers, text, bytes, arrays and objects. */
export function dataLiteral(value: unknown): string {
  if (value instanceof Uint8Array)
    return value.some(Boolean) ? `Uint8Array.of(${value.join(", ")})` : `new Uint8Array(${value.length})`;
  if (Array.isArray(value)) return `[${value.map(dataLiteral).join(", ")}]`;
  if (typeof value !== "object" || value === null) return literal(value as ConstantValue);
  const entries = Object.entries(value).map(([name, member]) => `${key(name)}: ${dataLiteral(member)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** The items of a list, on lines of their own if they are many. */
export function wrapped(items: readonly string[]): string {
  const line = items.join(", ");
  return line.length <= 60 ? line : `\n${`${line},`.replace(/(.{1,114},|\S+) ?/g, "  $1\n")}`;
}
