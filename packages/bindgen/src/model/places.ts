// Every slot of the bindings, with what it belongs to.
import type { Description, Type } from "@offsetof/layout-core/types/model";
import type { Bindings, ImportedFunction, Signature, Slot } from "./bindings.ts";

/** A function, a function pointer or a record. */
export interface Holder {
  readonly kind: "function" | "callback" | "record";
  /** What a rule may call it. A function may have several names, and a function pointer none. */
  readonly names: readonly string[];
  /** Its members, or its parameters and last its result. */
  readonly places: readonly Place[];
  /** The function, or the type of the function pointer or the record. */
  readonly subject: ImportedFunction | Type;
}

export interface Place {
  readonly holder: Holder;
  readonly slot: Slot;
  readonly role: "parameter" | "return" | "member";
  /** A parameter's position. */
  readonly index?: number;
}

export const slotsOf = ({ parameters, result }: Signature): Slot[] => [...parameters, result];

export const allFunctions = ({ functions, inlines = [] }: Bindings): ImportedFunction[] => [...functions, ...inlines];

function holderOf(kind: Holder["kind"], names: string[], subject: Holder["subject"], slots: readonly Slot[]): Holder {
  const places: Place[] = [];
  const holder = { kind, names, subject, places };
  for (const [index, slot] of slots.entries()) {
    if (kind === "record") places.push({ holder, slot, role: "member" });
    else if (index === slots.length - 1) places.push({ holder, slot, role: "return" });
    else places.push({ holder, slot, role: "parameter", index });
  }
  return holder;
}

/** The functions. A macro that calls functions follows their facts, and has none of its own. */
export function functionsIn(bindings: Bindings): (Holder & { readonly subject: ImportedFunction })[] {
  return allFunctions(bindings)
    .filter(({ macro }) => macro === undefined)
    .map(
      (it) => holderOf("function", [it.name, ...(it.aliases ?? [])], it, slotsOf(it)) as Holder & { subject: never },
    );
}

/** The function pointers. One that a typedef declares has that name. */
export function callbacksIn({ names, signatures }: Bindings): Holder[] {
  const typedefs = new Map<Type, string>();
  for (const type of names.keys() as Iterable<Description>)
    if (type.kind === "typedef") typedefs.set(type.type, type.name);
  return Array.from(signatures, ([type, signature]) =>
    holderOf("callback", [typedefs.get(type) ?? []].flat(), type, slotsOf(signature)),
  );
}

export function recordsIn({ members }: Bindings): Holder[] {
  return Array.from(members, ([type, slots]) =>
    holderOf("record", [(type as Type & { name: string }).name.replace(/^(?:struct|union) /, "")], type, slots),
  );
}

export const holdersIn = (bindings: Bindings): Holder[] => [
  ...recordsIn(bindings),
  ...callbacksIn(bindings),
  ...functionsIn(bindings),
];

export const placesIn = (holders: readonly Holder[]): Place[] => holders.flatMap(({ places }) => places);
