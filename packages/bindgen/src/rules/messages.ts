// Fits each check's message to its function. It is lost if the call has no handle to ask, or is async: the library's
// last error may by then be another thread's or another call's.
import { c } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";
import { calledIn, type Place } from "../model/places.ts";
import { handleIn, handleNames, isDescribed, pointeeIn } from "../model/pointees.ts";
import type { Rule } from "./rule.ts";

/** Whether the argument is the address of one of these types, which the caller still has after the call. */
function lends(place: Place, typeNames: readonly string[], bindings: Bindings): boolean {
  const [{ slot, role }, { target }] = [place, bindings];
  if (role !== "parameter" || slot.direction || slot.owner || isDescribed(place, target)) return false;
  if (!handleNames(slot, 0, target).some((name) => typeNames.includes(name))) return false;
  const isOpaque = storageOf(pointeeIn(slot.type, target) ?? c.void, target).kind === "opaque";
  // For a `const` record the argument may be a plain object, which has no address.
  return !slot.isConst || isOpaque || handleIn(bindings, slot, 0) !== undefined;
}

export const messagesRule: Rule = {
  options: {},
  apply(bindings) {
    for (const { signature, places } of calledIn(bindings)) {
      const { check, async } = signature;
      if (typeof check?.message !== "object") continue;
      const { takes, handleNames: names } = check.message;
      if (takes !== "handle" && !(takes === "nothing" && async)) continue;
      const passed = places.filter(({ slot }) => slot.direction !== "result");
      const handleAt = async ? -1 : passed.findIndex((place) => lends(place, names, bindings));
      signature.check = handleAt < 0 ? { ...check, message: undefined } : { ...check, handleAt };
    }
  },
};
