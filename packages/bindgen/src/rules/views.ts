// `views`: the counted elements that are a typed array over C's memory, and not a copy.
import { c } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";
import { holdersIn, type Place, placesIn } from "../model/places.ts";
import { depthOf, pointeeIn } from "../model/pointees.ts";
import { applyEach, Misfit } from "./pattern.ts";
import { expectPointee, list, type Rule } from "./rule.ts";

function setView(place: Place, { target }: Bindings): void {
  const { slot, role, holder } = place;
  const [to, isBehind] = [expectPointee(slot, target), depthOf(place, target) === 1];
  const element = isBehind ? (pointeeIn(to, target) ?? c.bool) : to;
  const scalar = scalarOf(element, target);
  if (slot.length === undefined) throw new Misfit("it needs a rule in counts");
  if (slot.owner && slot.owner !== "library") throw new Misfit("it is owned, so it is freed when the call returns");
  if (role === "parameter" && holder.kind === "function" && !isBehind)
    throw new Misfit("the caller gives this memory, and a typed array passes in place already");
  const isNumber = scalar && scalar.class !== "bool" && scalar.size <= 8 && !scalar.swapped;
  if (!isNumber && storageOf(element, target).kind !== "void")
    throw new Misfit(`no typed array has the elements of ${slot.spelling}`);
  if (!isBehind) slot.direction = undefined;
  slot.isView = true;
}

export const viewsRule: Rule = {
  options: { views: list },
  apply(bindings, config, patterns) {
    applyEach(patterns.list("views", config.views), placesIn(holdersIn(bindings)), (place) => setView(place, bindings));
  },
};
