// `in`: the pointers that C only reads, though they are not `const`.
import { c } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";
import { holdersIn, type Place, placesIn } from "../model/places.ts";
import { handleIn } from "../model/pointees.ts";
import { applyEach, Misfit } from "./pattern.ts";
import { expectPointee, list, type Rule } from "./rule.ts";

export function setInput({ slot, role }: Place, bindings: Bindings): void {
  const to = expectPointee(slot, bindings.target);
  if (role === "return") throw new Misfit("it is a result");
  if (handleIn(bindings, slot, 0)) throw new Misfit("it is a handle");
  slot.isConst = true;
  slot.direction = undefined;
  if (!["void", "opaque"].includes(storageOf(to, bindings.target).kind)) slot.type = c.pointer(to, { const: true });
}

export const inputsRule: Rule = {
  options: { in: list },
  apply(bindings, config, patterns) {
    applyEach(patterns.list("in", config.in), placesIn(holdersIn(bindings)), (place) => setInput(place, bindings));
  },
};
