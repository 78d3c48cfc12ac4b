// Marks the parameters that C keeps, once they have their types.
import type { Bindings } from "../model/bindings.ts";
import { keptType } from "../model/kept.ts";
import { mapTypes } from "../model/map-types.ts";
import { holdersIn, placesIn } from "../model/places.ts";

export function lowerKept(bindings: Bindings): void {
  const slots = new Set(placesIn(holdersIn(bindings)).flatMap(({ slot }) => (slot.keptBy ? slot : [])));
  for (const slot of slots) slot.type = keptType(slot.type, slot.keptBy ?? "library");
  if (slots.size > 0) mapTypes(bindings);
}
