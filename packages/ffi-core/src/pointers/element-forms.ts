// Which typed arrays can be the memory behind a `T *`.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { scalarOf, unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { typedArrayForms } from "../memory/loan.ts";

/** The kinds of number that a type is made of, such as "Int32" and "Float64". Signs do not count. */
function numbersIn(root: Type, target: Target): Set<string> {
  const numbers = new Set<string>();
  const parts = new Set([root]);
  for (const part of parts) {
    const type = storageOf(part, target);
    const scalar = scalarOf(type, target);
    // No typed array has these: its elements would read reversed.
    if (scalar?.swapped) numbers.add("Swapped");
    else if (scalar?.class === "float") numbers.add(`Float${scalar.size * 8}`);
    else if (scalar) numbers.add(`Int${Math.min(scalar.size * 8, 64)}`);
    else if (isPointer(type)) numbers.add(`Int${target.pointerSize * 8}`);
    else if (type.kind === "chars") numbers.add(`Int${unitSizeOf(type.encoding, target) * 8}`);
    else if (type.kind === "bytes") numbers.add("Int8");
    else if (type.kind === "array") parts.add(type.element);
    else if ("members" in type) for (const member of type.members) parts.add(member.type);
    // The bits of a _Float16 are what most programs keep it as.
    if (numbers.has("Float16")) numbers.add("Int16");
  }
  return numbers;
}

/**
 * The forms whose elements are a kind of number that `type` has. Bytes pass for any type, and anything passes for a
 * type that is only bytes, as C lets a `char *` point to anything.
 */
export const formsBehind: (type: Type, target: Target) => readonly string[] = cachedPerTarget((type: Type, target) => {
  const numbers = numbersIn(type, target);
  numbers.delete("Int8");
  if (numbers.size === 0) return typedArrayForms;
  const numberOf = (form: string): string => form.replace(/Big|Clamped|Array/g, "").replace("Uint", "Int");
  return typedArrayForms.filter((form) => numberOf(form) === "Int8" || numbers.has(numberOf(form)));
});
