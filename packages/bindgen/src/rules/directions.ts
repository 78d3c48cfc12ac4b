// `results`, `out` and `inout`: the parameters that C writes through.
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, Direction } from "../model/bindings.ts";
import { type Called, calledIn, type Place, placesIn } from "../model/places.ts";
import { handleIn, isByte, isCharacter } from "../model/pointees.ts";
import { holds } from "./counts.ts";
import { applyEach, Misfit } from "./pattern.ts";
import { expectPointee, list, type Rule } from "./rule.ts";

export function setDirection(
  { slot, role, holder }: Place,
  direction: Direction,
  isExact: boolean,
  bindings: Bindings,
): void {
  const { target } = bindings;
  if (role !== "parameter") throw new Misfit("only a parameter has a direction");
  if (slot.isStatus) throw new Misfit("a rule in errors makes it the status");
  const to = expectPointee(slot, target);
  const { kind } = storageOf(to, target);
  if (slot.isConst) throw new Misfit(`C does not write through ${slot.spelling}`);
  if (handleIn(bindings, slot, 0)) throw new Misfit("it is a handle");
  if (slot.length === undefined) {
    // Room for one element would be overrun, where C takes the pointer for a buffer.
    const isBuffer = isCharacter(to, slot, bindings) || (isByte(to, target) && !isExact);
    if (kind === "opaque") throw new Misfit("it points to an incomplete type, which has no size");
    if (kind === "void" || isBuffer) throw new Misfit(`${slot.spelling} is a buffer, so it needs a rule in counts`);
  }
  if (holder.kind !== "function" && holds(to, holder.subject, bindings))
    throw new Misfit("it points to the record that holds it");
  slot.direction = direction;
}

/** A call returns one value. Where that is taken, a pattern with a wildcard makes the parameter `out`. */
function setResult(place: Place, isExact: boolean, bindings: Bindings): void {
  const { parameters, result, check } = (place.holder as Called).signature;
  // Where a parameter has the status, only a rule that names the place may drop C's result.
  const isSpare = parameters.some(({ isStatus }) => isStatus)
    ? isExact
    : check !== undefined && check.allowed.length === 0;
  const losesStatus = result.type.kind !== "void" && !isSpare;
  const isSecond = parameters.some((other) => other !== place.slot && other.direction === "result" && !other.isStatus);
  setDirection(place, losesStatus || isSecond ? "out" : "result", isExact, bindings);
  if (!isExact || place.slot.direction === "result") return;
  const cure = isSecond
    ? "another parameter is the result"
    : "its status would be lost without a rule in errors that allows none";
  throw new Misfit(`${cure}: list it in out`);
}

export const directionsRule: Rule = {
  options: { results: list, out: list, inout: list },
  apply(bindings, config, patterns) {
    const places = placesIn(calledIn(bindings));
    applyEach(patterns.list("results", config.results), places, (place, _, isExact) =>
      setResult(place, isExact, bindings),
    );
    for (const direction of ["out", "inout"] as const) {
      applyEach(patterns.list(direction, config[direction]), places, (place, _, isExact) =>
        setDirection(place, direction, isExact, bindings),
      );
    }
  },
};
