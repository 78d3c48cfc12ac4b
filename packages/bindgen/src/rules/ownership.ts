// `owned` and `borrowed`: who releases a pointer that crosses a call.

import * as v from "valibot";
import type { Bindings } from "../model/bindings.ts";
import { calledIn, type Place, placesIn } from "../model/places.ts";
import { depthOf, handleIn, isCharacter, isReachable, pointeeIn } from "../model/pointees.ts";
import { win32NameOf, win32ValueIn } from "../model/win32.ts";
import { releaserOf } from "./own-functions.ts";
import { applyEach, Misfit } from "./pattern.ts";
import { expectPointee, list, type Rule, table, text } from "./rule.ts";

function setOwned(place: Place, releaser: string | true, bindings: Bindings): void {
  const [{ slot, role, holder }, { target }] = [place, bindings];
  const depth = depthOf(place, target);
  const ofWindows = slot.length === undefined && win32ValueIn(slot);
  if (ofWindows) {
    if (releaser === true && win32NameOf(ofWindows)?.startsWith("declareHandle"))
      throw new Misfit("name the function that closes it");
    slot.owner = { releaser: releaser === true ? undefined : releaserOf(bindings, releaser, []) };
    return;
  }
  if (slot.direction && depth === 0) throw new Misfit("no pointer changes hands there");
  const handle = slot.length === undefined ? handleIn(bindings, slot, depth) : undefined;
  const to = depth === 0 ? expectPointee(slot, target) : pointeeIn(expectPointee(slot, target), target);
  const isCopied = to && (slot.isStatus || isCharacter(to, slot, bindings) || slot.length !== undefined);
  if (!handle && !isCopied)
    throw new Misfit(`${slot.spelling} is no text, and no rule makes it a handle or gives it a count`);
  const isGivenToC = role === "parameter" && slot.direction !== "out" && slot.direction !== "result";
  if (!handle && releaser !== true && isGivenToC)
    throw new Misfit("memory for C to keep can only come from the C runtime: write true");
  const named = releaser === true ? handle?.closer : releaserOf(bindings, releaser, handle?.names ?? []);
  if (named && !isReachable(named, holder)) throw new Misfit(`only a member of the same table can call ${named}`);
  slot.owner = { releaser: named };
}

export const ownershipRule: Rule = {
  options: { owned: table(v.union([text, v.literal(true)], "the name of a function, or true")), borrowed: list },
  needs: ({ owned = {} }) => ({ functions: Object.values(owned).filter((it) => it !== true) }),
  apply(bindings, config, patterns) {
    const functions = calledIn(bindings);
    // To call the closing function is to give the handle away.
    for (const { names, signature } of functions) {
      const [first] = signature.parameters;
      const releaser = first && handleIn(bindings, first, 0)?.closer;
      if (first && releaser && names.includes(releaser)) first.owner = { releaser };
    }
    const places = placesIn(functions);
    applyEach(patterns.table("owned", config.owned), places, (place, releaser) => setOwned(place, releaser, bindings));
    applyEach(patterns.list("borrowed", config.borrowed), places, ({ slot, role }) => {
      // The header's `malloc` attribute may have given a result an owner.
      if (role === "return" ? !slot.owner : !slot.direction || !(handleIn(bindings, slot, 1) ?? win32ValueIn(slot)))
        throw new Misfit("it is no result or out parameter of a handle");
      slot.owner = "library";
    });
  },
};
