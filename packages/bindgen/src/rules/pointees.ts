// What a rule asks about a pointer from the header.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Description } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { type Slot, Unsupported } from "../model.ts";
import { Misfit } from "./pattern.ts";

/** What a data pointer points to, or undefined for any other type. */
export function pointeeIn(type: Type, target: Target): Type | undefined {
  const stored = storageOf(type, target);
  if (stored.kind === "string") return c.char;
  try {
    return stored.kind === "address" ? (stored.to?.() ?? c.void) : undefined;
  } catch (error) {
    throw error instanceof Unsupported ? new Misfit("it points to the record that holds it") : error;
  }
}

export function expectPointee({ type, spelling }: Slot, target: Target): Type {
  const to = pointeeIn(type, target);
  if (!to) throw new Misfit(`${spelling} is no pointer to data`);
  return to;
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
