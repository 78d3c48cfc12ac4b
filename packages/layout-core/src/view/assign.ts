import { expectHolder, refuseUnknownKeys } from "../codec/holders.ts";
import { locating } from "../fault.ts";
import { elementsOf } from "./array-view.ts";
import type { Cell } from "./cell.ts";
import { assignRecord, recordCellOf } from "./record-view.ts";

/** Assigns some members or elements of a live view: all of them, or none. */
export function assignMembers(view: object, members: unknown): void {
  const elements = elementsOf(view);
  if (elements) {
    elements.assign(Object.entries(members as object));
    return;
  }
  const known = new Set(Object.getOwnPropertyNames(view));
  locating((recordCellOf(view) as Cell).path, () => refuseUnknownKeys(expectHolder(members), known));
  assignRecord(view, new Map(Object.entries(members as object)));
}
