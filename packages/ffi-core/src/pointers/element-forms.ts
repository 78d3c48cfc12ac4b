// Which typed arrays can be the memory behind a `T *`.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { Fault } from "@offsetof/layout-core/fault";
import { scalarOf, unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { isPointer, nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import { isA, type Loan, LoanKind, typedArrayForms } from "../memory/loan.ts";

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
    // Most programs keep a _Float16 as its bits, in an array of 16-bit integers.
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

const numberKinds = ["Int16", "Int32", "Int64", "Float16", "Float32", "Float64"];

/**
 * The bits of `LoanKind.block` for the kinds of number in a type. A Block passes for a pointer that has a bit in common
 * with it, by the rule for typed arrays. Bytes, and numbers in another byte order, go with anything.
 */
export const blockKindsOf: (type: Type, target: Target) => number = cachedPerTarget((type: Type, target) => {
  const numbers = numbersIn(type, target);
  numbers.delete("Int8");
  if (numbers.size === 0 || numbers.has("Swapped")) return LoanKind.block;
  // The lowest bit stands for `long double`, which is not in the list.
  return [...numbers].reduce((bits, number) => bits | (0x10000 << (numberKinds.indexOf(number) + 1)), 0);
});

/** Refuses a Block whose numbers are none of those that C expects. */
export function expectFittingBlock(block: unknown, lent: Loan, type: Type, target: Target): void {
  if (!isA("Block", block) || (lent.numbers & blockKindsOf(type, target)) !== 0) return;
  const name = nameOf(type, target);
  const cure = `if that is meant, pass cast(T, block) for a c.pointer, and blockAt(T, block.address) for a c.ptr`;
  throw new Fault(`the numbers in this Block of ${lent.name} cannot be those of a ${name}: ${cure}`);
}
