// Looking through the types that only stand for another.
import { cachedPerTarget } from "../cache.ts";
import { limits } from "../limits.ts";
import type { Target } from "../targets.ts";
import type { Description, Length, Link, Member, PerTargetType, RecordType, Type } from "./model.ts";

/** A description once its target is known. */
export type Resolved = Exclude<Description, PerTargetType>;
/** A description that has bytes of its own. */
export type Stored = Exclude<Resolved, { kind: "typedef" | "owned" | "tagged" | "converted" }>;

const chosen = cachedPerTarget((type: PerTargetType, target) => type.choose(target));

/** The type on one target: `c.perTarget` is decided, and the result can be switched over. */
export function resolve(type: Type, target: Target): Resolved {
  let current = type as Description;
  for (let depth = 0; current.kind === "perTarget"; depth++) {
    if (depth > limits.nestingDepth) throw new RangeError("c.perTarget: a type is defined as itself");
    current = chosen(current, target) as Description;
  }
  return current;
}

/** Looks through `c.perTarget` and the wrappers of the given kinds. */
export function peel<Kind extends Exclude<Resolved, Stored>["kind"]>(
  type: Type,
  target: Target,
  kinds: readonly Kind[],
): Exclude<Resolved, { kind: Kind }> {
  let current = resolve(type, target);
  for (let depth = 0; (kinds as readonly string[]).includes(current.kind); depth++) {
    if (depth > limits.nestingDepth) throw new RangeError(`${nameOf(type)}: a type is defined as itself`);
    current = resolve((current as Exclude<Resolved, Stored>).type, target);
  }
  return current as Exclude<Resolved, { kind: Kind }>;
}

const wrappers = ["typedef", "owned", "tagged", "converted"] as const;

/** What a type is in memory. A typedef's alignment is lost on the way: take sizes from the type itself. */
export function storageOf(type: Type, target: Target): Stored {
  return peel(type, target, wrappers);
}

/** Whether C holds this as one pointer. */
export function isPointer({ kind }: Stored): boolean {
  return ["address", "string", "pointer", "fn", "handle", "object"].includes(kind);
}

/** Whether C holds this as an array, which it never passes by value. A vector is none. */
export function isArray(type: Resolved): boolean {
  return "length" in type && !("vector" in type);
}

/** The type of a complex number's `re` and `im`. */
export const partOf = ({ members }: RecordType): Type => (members[0] as Member).type;

/** Where a length is kept, if it is kept outside the value. */
export function linkIn(length: Length): (Link & { readonly unit?: "bytes" }) | undefined {
  return typeof length === "object" && !("terminated" in length) ? length : undefined;
}

/** What error messages call a type. */
export function nameOf(type: Type, target?: Target): string {
  const it = target ? resolve(type, target) : (type as Description);
  if (it.kind === "scalar" && it.littleEndian !== undefined)
    return `${it.littleEndian ? "little" : "big"}-endian ${it.name}`;
  if ("name" in it) return it.name;
  if ("type" in it) return nameOf(it.type);
  if (it.kind === "array") return it.vector ? `vector<${nameOf(it.element)}, ${it.length}>` : nameOf(it.element);
  if (it.kind === "pointer" && !it.deferred) return nameOf(it.to());
  return it.kind;
}
