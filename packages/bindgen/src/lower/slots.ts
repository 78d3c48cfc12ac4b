// Gives each parameter, result and member the type that says all its facts: text, length, direction and owner.
import { c, type Type } from "@offsetof/layout-core";
import { isArray, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, NamedAllocator, Slot } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { holdersIn, isCalled, type Place, placesIn } from "../model/places.ts";
import {
  countPointerOf,
  depthOf,
  encodingIn,
  handleIn,
  isByte,
  isDescribed,
  isReachable,
  namesIn,
  pointeeIn,
  unitOf,
} from "../model/pointees.ts";
import { textOrBytes } from "./characters.ts";

export const allocatorOf = (name: string | undefined): NamedAllocator | undefined =>
  name === undefined ? undefined : { name, free: () => undefined };

/** A pointer to characters as text, or as an address, where a fact says which. */
function withText(pointer: Type, slot: Slot, bindings: Bindings): Type {
  const { target } = bindings;
  const to = slot.isText === undefined ? undefined : pointeeIn(pointer, target);
  if (!to) return pointer;
  const encoding = encodingIn(to, slot, bindings);
  if (encoding) return textOrBytes(encoding);
  if (pointeeIn(to, target)) return c.pointer(withText(to, slot, bindings), { const: slot.isConst ?? false });
  return storageOf(pointer, target).kind === "string" ? c.pointer(to, { const: true }) : pointer;
}

export function elementsOf(element: Type, place: Place, bindings: Bindings): Type {
  const [{ slot }, { target }] = [place, bindings];
  const encoding = encodingIn(element, slot, bindings);
  if (encoding)
    return c.chars(slot.length, { encoding, terminated: slot.direction !== undefined && depthOf(place, target) === 0 });
  const isRaw = storageOf(element, target).kind === "void" || isByte(element, target);
  return isRaw ? c.bytes(slot.length) : c.array(withText(element, slot, bindings), slot.length);
}

/** A pointer to counted elements. Those of a view are bytes where C has no type for them, or has `char`. */
function countedPointer(element: Type, place: Place, bindings: Bindings): Type {
  const { length, isView } = place.slot;
  if (!isView || length === undefined) return c.ptr(elementsOf(element, place, bindings));
  const stored: Type = storageOf(element, bindings.target);
  return c.span((stored.kind === "void" || stored === c.char ? c.u8 : element) as typeof c.u8, length);
}

/** The pointer that is passed, returned or written by C, with its count and its owner. */
function pointerOf(pointer: Type, depth: 0 | 1, place: Place, bindings: Bindings): Type {
  const [{ slot, role }, { target }] = [place, bindings];
  const to = pointeeIn(pointer, target);
  const handle = slot.length === undefined && role !== "member" ? handleIn(bindings, slot, depth) : undefined;
  // By custom, what C gives through a `T **` is the caller's.
  const isGiven =
    handle &&
    depth === 1 &&
    isReachable(handle.closer, place.holder) &&
    !(storageOf(pointer, target) as { isConst?: boolean }).isConst;
  const owner = slot.owner ?? (isGiven ? { releaser: handle.closer } : "library");
  if (handle && owner === "library")
    return handle.isUntyped || ((handle.hasInvalid || "within" in handle.type) && (role === "return" || depth === 1))
      ? handle.type
      : pointer;
  const counted = to && slot.length !== undefined ? countedPointer(to, place, bindings) : undefined;
  if (owner === "library") return counted ?? withText(pointer, slot, bindings);
  return c.owned(
    handle?.type ?? counted ?? c.text((to && encodingIn(to, slot, bindings)) ?? "utf8"),
    allocatorOf(owner.releaser),
  );
}

/** Whether C writes through a parameter that has no direction: one that points to a count, or to counted elements. */
function isWritten({ slot, role, holder }: Place, { target }: Bindings): boolean {
  if (holder.places.some((other) => countPointerOf(other, target) === slot)) return true;
  if (role !== "parameter" || slot.length === undefined || slot.isConst || slot.owner || slot.isView) return false;
  // `const T *items[]` is meant to be read.
  const element = storageOf(pointeeIn(slot.type, target) ?? c.void, target);
  return !(element.kind === "string" || (element.kind === "address" && element.isConst));
}

/** A status parameter, or a result that is an error. An error is a handle, so that it is freed once the check has read it. */
function statusOf({ slot, role, holder }: Place, to: Type, { target }: Bindings): Type {
  if (holder.signature?.check?.when !== "nonnull") return c.status(to);
  const error = role === "return" ? to : pointeeIn(to, target);
  const handle = c.handle(namesIn(error).at(-1) ?? "error");
  const type = typeof slot.owner === "object" ? c.owned(handle, allocatorOf(slot.owner.releaser)) : handle;
  return role === "return" ? type : c.status(type);
}

function loweredType(place: Place, bindings: Bindings): Type {
  const [{ slot, holder }, { target }] = [place, bindings];
  const stored = storageOf(slot.type, target);
  if (slot.isText !== undefined && isArray(stored) && "length" in stored) {
    const element = stored.kind === "array" ? stored.element : stored.kind === "chars" ? unitOf(stored.encoding) : c.u8;
    const encoding = encodingIn(element, slot, bindings);
    if (encoding) return stored.kind === "chars" ? slot.type : c.chars(stored.length, encoding);
    return isByte(element, target) ? c.bytes(stored.length) : c.array(element, stored.length);
  }
  const to = pointeeIn(slot.type, target);
  if (to && slot.isStatus) return statusOf(place, to, bindings);
  const hasFacts = slot.direction || slot.owner || isDescribed(place, target);
  if (!to || !(isCalled(holder) || hasFacts)) return slot.type;
  if (!slot.direction && isWritten(place, bindings)) slot.direction = "inout";
  if (!slot.direction) return pointerOf(slot.type, 0, place, bindings);
  if (depthOf(place, target) === 1) return c[slot.direction](pointerOf(to, 1, place, bindings));
  return c[slot.direction](slot.length === undefined ? to : elementsOf(to, place, bindings));
}

export function lowerSlots(bindings: Bindings): void {
  // A slot's type depends on its neighbours' as they were, so none changes until all are known.
  const lowered = placesIn(holdersIn(bindings)).map((place) => [place.slot, loweredType(place, bindings)] as const);
  for (const [slot, type] of lowered) slot.type = type;
  mapTypes(bindings, (type) => (type === c.char ? bindings.plainChar : undefined));
}
