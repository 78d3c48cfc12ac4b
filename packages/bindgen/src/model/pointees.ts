// What the passes ask about a pointer.
import { c, sizeOf, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Description, Encoding } from "@offsetof/layout-core/types/model";
import { isPointer, linkIn, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, Handle, Slot } from "./bindings.ts";
import type { Holder, Place } from "./places.ts";

/** The character types that hold text with no rule, by their encodings. */
const units = new Map<Encoding, Type>([
  ["wchar", c.wchar_t],
  ["ansi", c.typedef("CHAR", c.char)],
  ["utf16", c.typedef("char16_t", c.u16)],
  ["utf32", c.typedef("char32_t", c.u32)],
]);
export const unitOf = (encoding: Encoding): Type => units.get(encoding) ?? c.char;

/** What a data pointer points to, or undefined for any other type. */
export function pointeeIn(type: Type, target: Target): Type | undefined {
  const stored = storageOf(type, target);
  if (stored.kind === "string") return unitOf(stored.encoding);
  return stored.kind === "address" ? (stored.to?.() ?? c.void) : undefined;
}

export function isInteger(type: Type, target: Target): boolean {
  return scalarOf(type, target)?.class === "integer";
}

export function isByte(type: Type, target: Target): boolean {
  return isInteger(type, target) && scalarOf(type, target)?.size === 1;
}

/** A type's typedefs from the outermost in, and then its own name. */
export function namesIn(type: Type | undefined): string[] {
  const described = type as Description | undefined;
  if (!described || !("name" in described)) return [];
  const name = described.name.replace(/^(?:struct|union|enum) /, "");
  // What stands in for a type of Windows' is no name of it in C.
  return described.kind === "typedef" && !("win32" in described) ? [name, ...namesIn(described.type)] : [name];
}

/**
 * The names that a handle in a slot may go by: in a `T *` or a typedef of one if `depth` is 0, and behind one more
 * pointer if it is 1. Only the spelling has the name of a typedef of `void`.
 */
export function handleNames({ type, spelling = "" }: Slot, depth: 0 | 1, target: Target): string[] {
  const pointer = depth === 0 ? type : pointeeIn(type, target);
  const to = pointer && pointeeIn(pointer, target);
  if (!to) return [];
  const [, spelt = "", stars = ""] = /^(?:const )?(\w+) (\*+)/.exec(spelling) ?? [];
  // A pointer to a handle whose typedef is a pointer is no handle itself.
  if (pointeeIn(to, target)) return namesIn(pointer);
  return [...namesIn(pointer), ...(stars.length === depth + 1 ? [spelt] : []), ...namesIn(to)];
}

/** The handle that a slot holds if `depth` is 0, or points to if it is 1. */
export function handleIn({ handles, target }: Bindings, slot: Slot, depth: 0 | 1): Handle | undefined {
  return handles.size === 0
    ? undefined
    : handleNames(slot, depth, target)
        .map((name) => handles.get(name))
        .find(Boolean);
}

/** The Unicode encoding whose units have the size of a type, if that is an integer or `void`. */
export function encodingBySize(type: Type, target: Target): Encoding | undefined {
  if (storageOf(type, target).kind === "void") return "utf8";
  return isInteger(type, target) ? { 1: "utf8", 2: "utf16", 4: "utf32" }[sizeOf(type, target)] : undefined;
}

/** The encoding of a character type: one of C's own, or one that is known to be used for text. */
export function encodingOf(type: Type, { textTypes, target }: Bindings): Encoding | undefined {
  if (!isInteger(type, target)) return undefined;
  // Windows' own are read as plain integers, so that they are the same on every target.
  const names = namesIn(type).map((it) => (it === "WCHAR" ? "wchar_t" : it));
  if (names.includes("CHAR") && target.os === "windows") return "ansi";
  if (names.includes("wchar_t") && sizeOf(type, target) === sizeOf(c.wchar_t, target)) return "wchar";
  const isText = names.some((it) => textTypes.has(it) || /^(?:char(?:8_t|16_t|32_t)?|wchar_t)$/.test(it));
  return isText ? encodingBySize(type, target) : undefined;
}

/** Whether a type is `char`, or a byte that is known to be used for text. */
export const isTextType = (type: Type, bindings: Bindings): boolean => encodingOf(type, bindings) === "utf8";

/** The encoding of a slot's elements, which have this type, if they are characters. */
export function encodingIn(type: Type, { isText }: Slot, bindings: Bindings): Encoding | undefined {
  if (isText === false) return undefined;
  return encodingOf(type, bindings) ?? (isText ? encodingBySize(type, bindings.target) : undefined);
}

export const isCharacter = (type: Type, slot: Slot, bindings: Bindings): boolean =>
  encodingIn(type, slot, bindings) !== undefined;

/** The elements of a record's last member, if that is declared as `T a[]`, `T a[0]` or `T a[1]`. */
export function trailingElementOf({ slot, holder, role }: Place, target: Target): Type | undefined {
  const stored = role === "member" && holder.places.at(-1)?.slot === slot ? storageOf(slot.type, target) : undefined;
  const isOpen = stored?.kind === "array" && !stored.vector && [undefined, 0, 1].includes(stored.length as number);
  return isOpen && (holder.subject as Type).kind === "struct" ? stored.element : undefined;
}

/** The parameter that points to the count of a place, if its count comes through a pointer. */
export function countPointerOf({ slot, holder }: Place, target: Target): Slot | undefined {
  const link = linkIn(slot.length);
  const counter = link && "arg" in link ? holder.places[link.arg]?.slot : undefined;
  return counter && pointeeIn(counter.type, target) ? counter : undefined;
}

/** Whether a fact about text or counts holds for a place. */
export function isDescribed({ slot, holder }: Place, target: Target): boolean {
  if (slot.isText !== undefined || slot.length !== undefined) return true;
  return holder.places.some((other) => countPointerOf(other, target) === slot);
}

/** 1 if the pointer that changes hands lies behind the place's own, and else 0. */
export function depthOf(place: Place, target: Target): 0 | 1 {
  const { direction, length, type } = place.slot;
  const isOne = length === undefined || countPointerOf(place, target) !== undefined;
  return direction && isOne && isPointer(storageOf(pointeeIn(type, target) ?? c.void, target)) ? 1 : 0;
}

/** Whether a rule for a holder can call this entry of `ownFunctions`. A member of a table is there for that table alone. */
export function isReachable(callee: string, { table = [] }: Holder): boolean {
  return !callee.includes(".") || table.some((record) => callee.startsWith(`${record}.`));
}
