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
  /** Undefined for a record. */
  readonly signature?: Signature;
  /** For a function pointer that a record's member declares: the names of that record. */
  readonly table?: readonly string[] | undefined;
}

export type Called = Holder & { readonly signature: Signature };

export interface Place {
  readonly holder: Holder;
  readonly slot: Slot;
  readonly role: "parameter" | "return" | "member";
  /** A parameter's position. */
  readonly index?: number;
}

export const slotsOf = ({ parameters, result }: Signature): Slot[] => [...parameters, result];

export const allFunctions = ({ functions, inlines = [] }: Bindings): ImportedFunction[] => [...functions, ...inlines];

function holderOf(
  kind: Holder["kind"],
  names: string[],
  subject: Holder["subject"],
  slots: readonly Slot[],
  more: Pick<Holder, "signature" | "table"> = {},
): Holder {
  const places: Place[] = [];
  const holder = { kind, names, subject, places, ...more };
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
      (it) =>
        holderOf("function", [it.name, ...(it.aliases ?? [])], it, slotsOf(it), { signature: it }) as Holder & {
          subject: never;
        },
    );
}

/** For each type, the typedefs that stand for it directly. */
function typedefsIn({ names }: Bindings): (type: Type) => string[] {
  const typedefs = new Map<Type, string[]>();
  for (const it of names.keys() as Iterable<Description>)
    if (it.kind === "typedef") typedefs.set(it.type, [...(typedefs.get(it.type) ?? []), it.name]);
  return (type) => typedefs.get(type) ?? [];
}

/** The function pointers. Each goes by its typedef, or by `record.member` or `function.parameter` where that declares it. */
export function callbacksIn(bindings: Bindings): Holder[] {
  const typedefsOf = typedefsIn(bindings);
  const declaring = new Map<Type, Place>();
  const holderFor = (type: Type, signature: Signature): Holder => {
    const { holder, slot, index, role } = declaring.get(type) ?? {};
    const inPlace = holder?.names.map((name) => `${name}.${slot?.name || index}`) ?? [];
    const names = [...inPlace, ...typedefsOf(type), ...(signature.aliases ?? [])];
    return holderOf("callback", names, type, slotsOf(signature), {
      signature,
      table: role === "member" ? holder?.names : undefined,
    });
  };
  const declare = (holders: readonly Holder[]): void => {
    for (const place of placesIn(holders)) if (place.slot.type.kind === "fn") declaring.set(place.slot.type, place);
  };
  declare([...recordsIn(bindings), ...functionsIn(bindings)]);
  // A function pointer is read after those among its parameters, which need its names.
  const callbacks = [...bindings.signatures].reverse().map(([type, signature]) => {
    const holder = holderFor(type, signature);
    declare([holder]);
    return holder;
  });
  return callbacks.reverse();
}

/** The records. Each goes by its tag and its typedefs. */
export function recordsIn(bindings: Bindings): Holder[] {
  const typedefsOf = typedefsIn(bindings);
  return Array.from(bindings.members, ([type, slots]) => {
    const own = (type as Type & { name: string }).name.replace(/^(?:struct|union) /, "");
    return holderOf("record", [own, ...typedefsOf(type)], type, slots);
  });
}

/** What JavaScript calls: the functions, and the function pointers in records, which go by `record.member` alone. */
export function calledIn(bindings: Bindings): Called[] {
  const members = callbacksIn(bindings).flatMap(({ names, subject, signature, table }) =>
    signature && table
      ? holderOf(
          "callback",
          names.filter((it) => it.includes(".")),
          subject,
          slotsOf(signature),
          { signature, table },
        )
      : [],
  );
  return [...members, ...functionsIn(bindings)] as Called[];
}

/** Whether JavaScript is known to call it: it is a function, or a function pointer with a rule for its calls. */
export const isCalled = ({ kind, signature }: Holder): boolean =>
  kind === "function" || Boolean(signature?.check || signature?.async);

export const holdersIn = (bindings: Bindings): Holder[] => [
  ...recordsIn(bindings),
  ...callbacksIn(bindings),
  ...functionsIn(bindings),
];

export const placesIn = (holders: readonly Holder[]): Place[] => holders.flatMap(({ places }) => places);

/** A place, or a whole function or type. */
export type Named = { readonly holder: { readonly names: readonly string[] } } & Partial<Omit<Place, "holder">>;

/** A place as a rule names it. */
export function placeName({ holder, slot, index, role }: Named): string {
  const [owner] = holder.names;
  return !slot ? `${owner}` : role === "member" ? `${owner}.${slot.name}` : `${owner}(${slot.name || index})`;
}
