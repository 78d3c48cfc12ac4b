// What the passes ask about a pointer.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Description } from "@offsetof/layout-core/types/model";
import { isPointer, linkIn, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, Handle, Slot } from "./bindings.ts";
import type { Place } from "./places.ts";

/** What a data pointer points to, or undefined for any other type. */
export function pointeeIn(type: Type, target: Target): Type | undefined {
  const stored = storageOf(type, target);
  if (stored.kind === "string") return c.char;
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
  return described.kind === "typedef" ? [name, ...namesIn(described.type)] : [name];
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

/** Whether a type is `char`, or a byte that is known to be used for text. */
export function isTextType(type: Type, { textTypes, target }: Bindings): boolean {
  if (!isByte(type, target)) return false;
  // Windows' CHAR is read as an 8-bit integer, so that it is signed on every target.
  const isText = (name: string): boolean => textTypes.has(name) || (name === "CHAR" && target.os === "windows");
  return storageOf(type, target) === c.char || namesIn(type).some(isText);
}

/** Whether the elements of a slot, which have this type, are characters. */
export function isCharacter(type: Type, { isText }: Slot, bindings: Bindings): boolean {
  const isRaw = isByte(type, bindings.target) || storageOf(type, bindings.target).kind === "void";
  return isRaw && (isText ?? isTextType(type, bindings));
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
