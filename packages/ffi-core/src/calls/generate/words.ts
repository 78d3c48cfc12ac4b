// Scalars as a backend takes them, and as they lie in a register.
import type { NumberShape } from "@offsetof/layout-core/codec/codec";
import { isStorable, storeNumber } from "@offsetof/layout-core/codec/generate/numbers";
import type { Word } from "../../backend.ts";

export function wordOf({ accessor }: NumberShape): Word {
  const kind = accessor.startsWith("Float") ? "f" : accessor.includes("Uint") ? "u" : "i";
  return `${kind}${accessor.replace(/\D/g, "")}` as Word;
}

/** {@link isStorable} for a backend. JavaScriptCore merges `isInteger` with the call's own test of an int32, and not `typeof`. */
export const isWord = (shape: NumberShape, value: string): string =>
  isStorable(shape, value, /^(Int|Uint(8|16))/.test(shape.accessor) ? `Number.isInteger(${value})` : undefined);

/** The expression that a backend is passed for a storable value. */
export function toWord(shape: NumberShape, value: string): string {
  if (shape.value === "boolean") return `${value} ? 1 : 0`;
  return shape.value === "address" ? `${value} === null ? 0 : ${value}` : value;
}

export function fromWord(shape: NumberShape, word: string): string {
  return shape.value === "boolean" ? `${word} !== 0` : shape.value === "address" ? `(${word} || null)` : word;
}

/** Stores a storable value as all of a register, extended as its sign says. */
export function storeInRegister(shape: NumberShape, bytes: string, at: string, value: string): string {
  if (/Float|Big/.test(shape.accessor)) return storeNumber(shape, bytes, at, value);
  const high = shape.accessor.startsWith("Int") ? `${value} >> 31` : "0";
  return `${bytes}.setInt32(${at}, ${toWord(shape, value)}, true); ${bytes}.setInt32(${at} + 4, ${high}, true);`;
}

/** An expression for the pointer at an offset, as a number. */
export const loadAddress = (bytes: string, at: string): string =>
  `(${bytes}.getUint32(${at}, true) + ${bytes}.getUint32(${at} + 4, true) * 4294967296)`;

export const storeAddress = (bytes: string, at: string, address: string): string =>
  `${bytes}.setInt32(${at}, ${address}, true); ${bytes}.setInt32(${at} + 4, (${address}) / 4294967296, true);`;
