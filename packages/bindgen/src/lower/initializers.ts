// Gives each initialiser the value that its record takes, now that the members are known to be text or bytes.
import { c, decode, type Target, type Type } from "@offsetof/layout-core";
import { unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { CharsType, RecordType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings } from "../model/bindings.ts";

/** Undefined if the units hold more than the text says. */
function textOf(units: readonly number[], { encoding }: CharsType, target: Target): string | undefined {
  if (unitSizeOf(encoding, target) > 1) return String.fromCodePoint(...units).split("\0")[0];
  if (units.some((unit, at) => unit !== 0 && (units[at - 1] === 0 || at === units.length - 1))) return undefined;
  return decode(c.chars(units.length), Uint8Array.from(units));
}

function memberType({ members }: RecordType, name: string, target: Target): Type | undefined {
  const types = members.map((member) => {
    const stored = storageOf(member.type, target);
    if (member.anonymous && "members" in stored) return memberType(stored, name, target);
    return member.name === name ? member.type : undefined;
  });
  return types.find(Boolean);
}

/** Undefined if the type cannot take the value. */
function lowered(value: unknown, type: Type, target: Target): unknown {
  const stored = storageOf(type, target);
  if (stored.kind === "chars") return textOf(value as number[], stored, target);
  if (stored.kind === "bytes") return Uint8Array.from(value as number[]);
  if (stored.kind === "array") {
    const items = (value as unknown[]).map((item) => lowered(item, stored.element, target));
    return items.includes(undefined) ? undefined : items;
  }
  if ("members" in stored) {
    const entries = Object.entries(value as object).map(([name, member]) => [
      name,
      lowered(member, memberType(stored, name, target) as Type, target),
    ]);
    return entries.some(([, member]) => member === undefined) ? undefined : Object.fromEntries(entries);
  }
  return value === null || (typeof value === "string") === (stored.kind === "string") ? value : undefined;
}

export function lowerInitializers(bindings: Bindings): void {
  bindings.initializers = bindings.initializers.flatMap((initializer) => {
    const { name, type, spelling } = initializer;
    const value = lowered(initializer.value, type, bindings.target);
    if (value !== undefined) return { ...initializer, value };
    const reason = `it does not initialise ${spelling} with numbers and text alone`;
    bindings.skipped.push({ kind: "macro", name, reason });
    return [];
  });
}
