// Lines that passes add to the comments of a module.
import type { Description, Type } from "@offsetof/layout-core/types/model";
import type { Bindings } from "./bindings.ts";
import { functionsIn, placesIn, recordsIn } from "./places.ts";

type Commented = { comment?: string };

export function addNote(to: Commented, note: string): void {
  to.comment = `${to.comment ?? ""}\n${note}`.trim();
}

/** Each function pointer that a typedef, a member or a parameter declares in place, and whose comment speaks of it. */
export function declaredCallbacks(bindings: Bindings): { name: string; type: Type; commented: Commented }[] {
  const typedefs = [...(bindings.names as Map<Description, Commented>)].flatMap(([type, commented]) =>
    type.kind === "typedef" ? { name: type.name, type: type.type, commented } : [],
  );
  const members = placesIn(recordsIn(bindings)).map(({ holder, slot }) => ({
    ...{ name: `${holder.names[0]}.${slot.name}`, type: slot.type, commented: slot },
  }));
  const parameters = functionsIn(bindings).flatMap(({ subject }) =>
    subject.parameters.map(({ type }, index) => ({ name: `${subject.name} args[${index}]`, type, commented: subject })),
  );
  return [...typedefs, ...members, ...parameters].filter(({ type }) => type.kind === "fn");
}
