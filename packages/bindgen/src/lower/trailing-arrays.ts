// An array at the end of a struct, tied to its count. `T a[1]` is C's old way to write `T a[]`.
import { sizeOf, type Type } from "@offsetof/layout-core";
import { define } from "@offsetof/layout-core/types/define";
import type { RecordType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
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
    // C counts the one element in the size of the record.
    const hasOne = (storageOf(slot.type, target) as { length?: unknown }).length === 1;
    changed.set(record, hasOne ? define({ ...record, size: sizeOf(record, target) }, heldBy(record)) : record);
    slot.type = elementsOf(element, place, bindings);
    slot.length = undefined;
  }
  if (changed.size > 0) mapTypes(bindings, (type) => changed.get(type));
}
