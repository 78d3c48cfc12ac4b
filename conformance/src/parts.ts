// Every part of a type that has a place: members, their members, and elements.
import type { Target, Type } from "@offsetof/layout-core";
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Span } from "./report/model.ts";

export interface Part extends Span {
  readonly type: Type;
  /** It has parts of its own, which follow it. */
  readonly opened: boolean;
}

const mostElements = 8;
const mostParts = 2000;

/** A type's parts with paths below `root`, each before its own. A long array is one part, as all are past 2,000. */
export function partsOf(whole: Type, target: Target, root: string): Part[] {
  const parts: Part[] = [];
  const visit = (type: Type, path: string, bitOffset: number, bits?: number): void => {
    const stored = storageOf(type, target);
    const fields = stored.kind === "struct" || stored.kind === "union" ? fieldsOf(stored, target) : [];
    const length = stored.kind === "array" && typeof stored.length === "number" ? stored.length : 0;
    const opened = parts.length < mostParts && (fields.length > 0 || (length > 0 && length <= mostElements));
    const bitSize = bits ?? extentOf(type, target).size * 8;
    parts.push({ path, type, bitOffset, bitSize, opened });
    if (!opened) return;
    for (const { member, ...at } of fields)
      visit(member.type, `${path}.${member.name}`, bitOffset + at.bitOffset, member.bits);
    for (let at = 0; stored.kind === "array" && at < length; at++) {
      visit(stored.element, `${path}[${at}]`, bitOffset + (at * bitSize) / length);
    }
  };
  visit(whole, root, 0);
  return parts;
}
