// Windows' handles, interfaces and strings are whole types already, so one that changes hands only gets `c.owned`.
import { c } from "@offsetof/layout-core";
import type { HandleType } from "@offsetof/layout-core/types/model";
import type { Bindings } from "../model/bindings.ts";
import { holdersIn, placesIn } from "../model/places.ts";
import { handleIn } from "../model/pointees.ts";
import { handleType, win32ValueIn } from "../model/win32.ts";
import { givesPseudoHandle } from "../model/win32-facts.ts";
import { allocatorOf } from "./slots.ts";

/** A rule may make `HANDLE` a handle. Unless it says otherwise, -1 is then none, except as the current process. */
function declareRuledHandle({ handles, functions, target }: Bindings): void {
  const handle = target.os === "windows" ? handles.get("HANDLE") : undefined;
  if (!handle?.isUntyped) return;
  if ((handle.type as HandleType).invalid === undefined) handle.type = handleType("HANDLE", ["*"]);
  for (const { name, result } of functions) if (givesPseudoHandle(name)) result.type = handleType("HANDLE", [], false);
}

export function lowerWin32Owners(bindings: Bindings): void {
  declareRuledHandle(bindings);
  for (const { slot } of placesIn(holdersIn(bindings))) {
    const value = typeof slot.owner === "object" && win32ValueIn(slot);
    if (!value || typeof slot.owner !== "object" || handleIn(bindings, slot, slot.direction ? 1 : 0)) continue;
    const owned = c.owned(value, allocatorOf(slot.owner.releaser));
    slot.type = slot.direction ? c.pointer(owned) : owned;
    slot.owner = "library";
  }
}
