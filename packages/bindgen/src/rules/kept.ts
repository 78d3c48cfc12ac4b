// `kept`: the arguments that C goes on using after the call, and what they last as long as.
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import type { Bindings } from "../model/bindings.ts";
import type { Keeper } from "../model/kept.ts";
import { calledIn, type Place, placesIn } from "../model/places.ts";
import { pointeeIn } from "../model/pointees.ts";
import { applyEach, Misfit } from "./pattern.ts";
import { type Rule, table, text } from "./rule.ts";

/** `name` is "return", or the name or index of a parameter beside the place. */
function keeperOf(place: Place, name: string, { target }: Bindings): Keeper {
  const { places } = place.holder;
  const returned = places.find(({ slot }) => slot.direction === "result") ?? places.at(-1);
  const keeper = name === "return" ? returned : places.find((it) => [it.slot.name, `${it.index}`].includes(name));
  if (!keeper || keeper === place) throw new Misfit(`nothing beside it is named ${name}`);
  if (!pointeeIn(keeper.slot.type, target))
    throw new Misfit(
      `${keeper.slot.name} is ${keeper.slot.spelling}, which cannot keep it: name a handle, or write true`,
    );
  return keeper.index === undefined ? "result" : { arg: keeper.index };
}

function setKept(place: Place, by: string | true, bindings: Bindings): void {
  const { slot, role } = place;
  const stored = storageOf(slot.type, bindings.target);
  if (role !== "parameter") throw new Misfit("only a parameter can be kept");
  if (!isPointer(stored) && !("members" in stored)) throw new Misfit(`${slot.spelling} is no pointer`);
  if (slot.owner && slot.owner !== "library") throw new Misfit("it changes hands, so C has it for good already");
  slot.keptBy = by === true ? "library" : keeperOf(place, by, bindings);
}

export const keptRule: Rule = {
  options: { kept: table(v.union([text, v.literal(true)], 'the name of a parameter, "return" or true')) },
  apply(bindings, config, patterns) {
    applyEach(patterns.table("kept", config.kept), placesIn(calledIn(bindings)), (place, by) =>
      setKept(place, by, bindings),
    );
  },
};
