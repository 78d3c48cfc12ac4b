// Gives each function pointer's type what its signature has beside its slots' types, so that the writer finds it there.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { define } from "@offsetof/layout-core/types/define";
import type { Description } from "@offsetof/layout-core/types/model";
import type { Bindings, Calling, ImportedFunction, NamedAllocator, Signature } from "../model/bindings.ts";
import { mapTypes } from "../model/map-types.ts";
import { heldBy } from "../model/order.ts";
import { slotsOf } from "../model/places.ts";

function releasersIn(given: Type): string[] {
  const type = given as Description;
  if (type.kind === "owned") return [(type.allocator as NamedAllocator | undefined)?.name ?? ""];
  return type.kind === "pointer" ? releasersIn(type.to()) : [];
}

/** An integer without its name, which the module may declare only after the table. */
function nameless(type: Type, target: Target): Type {
  const scalar = scalarOf(type, target);
  return scalar?.class === "integer" ? c[`${scalar.signed ? "i" : "u"}${scalar.size * 8}` as "i32"] : type;
}

function callingOf(signature: Signature, { ownFunctions, target }: Bindings): Calling {
  const { parameters, check, async, isInTable } = signature;
  const callees = slotsOf(signature).flatMap(({ type }) => releasersIn(type));
  if (typeof check?.message === "object") callees.push(check.message.callee);
  const siblings = [...new Set(callees.filter((name) => name.includes(".")))].map((name) => {
    const types = slotsOf(ownFunctions.get(name) as ImportedFunction).map(({ type }) => nameless(type, target));
    return { name, args: types.slice(0, -1), returns: types.at(-1) as Type };
  });
  return { names: parameters.map(({ name }) => name), check, async, isInTable, siblings };
}

export function lowerFunctionPointers(bindings: Bindings): void {
  const { signatures } = bindings;
  mapTypes(bindings, (type) => {
    const signature = signatures.get(type);
    const described = signature && { ...(type as Description), calling: callingOf(signature, bindings) };
    return described && define<Type>(described, heldBy(described));
  });
}
