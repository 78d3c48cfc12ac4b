// `counts`: the parameter or member that says how many elements a pointer has, or a fixed number.
import type { Target, Type } from "@offsetof/layout-core";
import type { Description } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import type { Bindings } from "../model/bindings.ts";
import { heldBy } from "../model/order.ts";
import { holdersIn, type Place, placeName, placesIn, slotsOf } from "../model/places.ts";
import { isInteger, pointeeIn, trailingElementOf } from "../model/pointees.ts";
import { Misfit } from "./pattern.ts";
import { expectPointee, type Rule, table } from "./rule.ts";

/** A parameter may hold a count behind a pointer. */
const canCount = ({ slot, role }: Place, target: Target): boolean =>
  isInteger((role === "parameter" && pointeeIn(slot.type, target)) || slot.type, target);

/** Whether a type holds another, by value, as counted elements or as an out parameter. No type can be made of itself. */
export function holds(type: Type, other: unknown, { members, signatures, target }: Bindings): boolean {
  const held = new Set([type]);
  for (const each of held) {
    const signature = signatures.get(each);
    const counted = (signature ? slotsOf(signature) : (members.get(each) ?? [])).filter(
      ({ length, direction }) => length !== undefined || direction,
    );
    for (const part of heldBy(each as Description)) held.add(part);
    for (const slot of counted) held.add(pointeeIn(slot.type, target) ?? slot.type);
  }
  return held.has(other as Type);
}

/** `count` is a fixed length, as `16` or `"[16]"`, or else the name or index of a place beside this one. */
export function setCount(place: Place, count: string | number, bindings: Bindings): void {
  const [{ slot, holder }, { target }, name] = [place, bindings, `${count}`];
  const fixed = typeof count === "number" ? name : /^\[(\d{1,15})\]$/.exec(name)?.[1];
  const counter = holder.places.find((it) => it.role !== "return" && [it.slot.name, `${it.index}`].includes(name));
  if (!fixed && (!counter || counter === place)) throw new Misfit(`nothing beside it is named ${name}`);
  const trailing = trailingElementOf(place, target);
  if (!trailing && storageOf(slot.type, target).kind === "array")
    throw new Misfit("only an array of one element or none, at the end of a struct, can have a count");
  const to = trailing ?? expectPointee(slot, target);
  if (trailing && fixed) throw new Misfit("a fixed length would change the size of its record");
  if (storageOf(to, target).kind === "opaque") throw new Misfit("it points to an incomplete type, which has no size");
  if (holder.kind !== "function" && holds(to, holder.subject, bindings))
    throw new Misfit("it points to the record that holds it");
  if (fixed || !counter) slot.length = Number(fixed);
  else if (canCount(counter, target))
    slot.length = counter.index === undefined ? { member: name } : { arg: counter.index };
  else throw new Misfit(`${counter.slot.name} is ${counter.slot.spelling}, which is no count`);
}

const expected = "a name, a whole number or false";

export const countsRule: Rule = {
  options: {
    counts: table(
      v.union(
        [v.string(), v.literal(false), v.pipe(v.number(), v.safeInteger(expected), v.minValue(0, expected))],
        expected,
      ),
    ),
  },
  apply(bindings, config, patterns) {
    const places = placesIn(holdersIn(bindings));
    for (const pattern of patterns.table("counts", config.counts)) {
      for (const place of places) {
        const hasApplied = pattern.apply(place, (count) =>
          count === false
            ? Object.assign(place.slot, { length: undefined, direction: undefined })
            : setCount(place, count, bindings),
        );
        if (!hasApplied) continue;
        // A place names a parameter by its index, so a number here is easily taken for one too. Even a pattern with a
        // wildcard is refused, since to skip the place would silently leave it without a count.
        const count = pattern.value;
        const rival = place.holder.places.find(
          (it) => it.index === count && it !== place && canCount(it, bindings.target),
        );
        if (!rival) continue;
        const cure = `write "${count}" for the ${rival.slot.spelling} in parameter ${count}, or "[${count}]" for a fixed length`;
        pattern.contradict(`${placeName(place)}: ${count} could mean two things: ${cure}`);
      }
    }
  },
};
