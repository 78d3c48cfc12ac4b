// An array at the end of a struct, tied to its count. `T a[1]` is C's old way to write `T a[]`.
import type { Type } from "@offsetof/layout-core";
import { define } from "@offsetof/layout-core/types/define";
import type { RecordType } from "@offsetof/layout-core/types/model";
import { linkIn, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { heldBy } from "../model/order.ts";
import { placesIn, recordsIn } from "../model/places.ts";
import { trailingElementOf } from "../model/pointees.ts";
import { elementsOf } from "./slots.ts";

export function lowerTrailingArrays(bindings: Bindings): void {
  const { target } = bindings;
  const changed = new Map<Type, Type>();
  for (const place of placesIn(recordsIn(bindings))) {
    const [{ slot, holder }, element] = [place, trailingElementOf(place, target)];
    if (!element || slot.length === undefined) continue;
    const record = holder.subject as RecordType;
    const [elements, link] = [elementsOf(element, place, bindings), linkIn(slot.length)];
    // The one element counts in C's layout and in how the record is passed, so the member keeps that length.
    const hasOne = (storageOf(slot.type, target) as { length?: unknown }).length === 1 && link && "member" in link;
    const members = record.members.map((it) => (it === record.members.at(-1) ? { ...it, count: link } : it));
    changed.set(record, hasOne ? define({ ...record, members } as RecordType, heldBy(record)) : record);
    slot.type = hasOne ? Object.freeze({ ...elements, length: 1 }) : elements;
    slot.length = undefined;
  }
  if (changed.size > 0) mapTypes(bindings, (type) => changed.get(type));
}
