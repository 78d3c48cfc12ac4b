// Types are immutable and may point to each other, so to change one is to make anew all that lead to it.
import { define } from "@offsetof/layout-core/types/define";
import type { Description, Type } from "@offsetof/layout-core/types/model";
import type { Bindings, Slot } from "./bindings.ts";
import { heldBy } from "./order.ts";
import { allFunctions, slotsOf } from "./places.ts";
import { isInterface } from "./win32.ts";

/** A type with other parts. One that has none is itself. */
export function withParts(type: Description, map: (part: Type) => Type, slots?: readonly Slot[]): Type {
  const partAt = (part: Type, index: number): Type => map(slots?.[index]?.type ?? part);
  const { depth: _, ...fields } = type;
  const made = (parts: object): Type => {
    const description = { ...fields, ...parts } as Description;
    const [before, after] = [heldBy(type), heldBy(description)];
    const isSame = !("to" in parts) && after.every((part, index) => part === before[index]);
    return isSame ? type : define(description, after);
  };
  if ("win32" in type) return type;
  if (isInterface(type)) return made({ base: type.base && map(type.base), to: () => map(type.to()) });
  if ("members" in type) return made({ members: type.members.map((it, at) => ({ ...it, type: partAt(it.type, at) })) });
  if (type.kind === "fn") return made({ args: type.args.map(partAt), returns: partAt(type.returns, type.args.length) });
  if (type.kind === "enum") return type.base ? made({ base: map(type.base) }) : type;
  if ("element" in type) return made({ element: map(type.element) });
  if ("type" in type) return made({ type: map(type.type) });
  const to = "to" in type ? type.to : undefined;
  return to ? made({ to: () => map(to()) }) : type;
}

/**
 * Makes every type anew. A record or a function pointer takes its parts from its slots, so this is also how a change
 * of a slot's type takes effect. `replace` may give what stands for a type: it sees the type as it was.
 */
export function mapTypes(bindings: Bindings, replace: (type: Type) => Type | undefined = () => undefined): void {
  const { names, members, signatures, enumerators } = bindings;
  const slotsIn = (type: Type): readonly Slot[] | undefined => {
    const signature = signatures.get(type);
    return signature ? slotsOf(signature) : members.get(type);
  };
  const mapped = new Map<Type, Type>();
  const map = (type: Type): Type => {
    if (mapped.has(type)) return mapped.get(type) as Type;
    const other = replace(type);
    // Many pointers stand for one interface, which must stay one type.
    mapped.set(
      type,
      other && isInterface(other) ? map(other) : withParts((other ?? type) as Description, map, slotsIn(type)),
    );
    return mapped.get(type) as Type;
  };
  const moved = <Value>(table: Map<Type, Value>): Map<Type, Value> =>
    new Map(Array.from(table, ([type, value]) => [map(type), value]));
  bindings.names = moved(names);
  bindings.members = moved(members);
  bindings.signatures = moved(signatures);
  bindings.enumerators = moved(enumerators);
  bindings.chosen = bindings.chosen.map((it) => ({ ...it, type: map(it.type) }));
  const called = [...signatures.values(), ...allFunctions(bindings), ...bindings.ownFunctions.values()];
  const typed = new Set([
    ...[...members.values()].flat(),
    ...called.flatMap(slotsOf),
    ...bindings.variables,
    ...bindings.initializers,
    ...bindings.handles.values(),
  ]);
  for (const it of typed) it.type = map(it.type);
}
