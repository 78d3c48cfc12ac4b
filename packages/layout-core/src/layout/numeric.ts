// What vectors and complex numbers may be made of, and the size and alignment of a vector.
import { Fault } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { ArrayType, Type } from "../types/model.ts";
import { nameOf, resolve } from "../types/resolve.ts";
import { checkSize } from "./checks.ts";
import type { Measure } from "./extent.ts";
import * as quirks from "./rules/quirks.ts";
import { fixedOrderOf, type Scalar, scalarOf } from "./scalars.ts";

/** The number that a vector or a complex number is made of. `whole` says which, for errors. */
export function elementOf(given: Type, whole: string, target: Target): Scalar {
  const type = resolve(given, target);
  if (type.kind === "typedef" && !type.align) return elementOf(type.type, whole, target);
  if (type.kind !== "scalar" || type.name === "bool" || type.name.endsWith("128")) {
    throw new Fault(`${whole} is made of plain floats, or integers of up to 64 bits, got ${nameOf(type)}`);
  }
  if (fixedOrderOf(type, target) !== undefined) {
    throw new Fault(`${whole} has the target's byte order: for another, use c.array`);
  }
  return scalarOf(type, target) as Scalar;
}

/** The extent of a `c.vector`. */
export function measureVector({ element, length }: ArrayType, target: Target): Measure {
  const scalar = elementOf(element, "a vector", target);
  if (scalar.size > 8) throw new Fault("no processor has vectors of a long double that is wider than a double");
  const count = 2 ** Math.ceil(Math.log2(length as number));
  if (count !== length && !quirks.padsVectors(target)) {
    throw new Fault(`a vector's length must be a power of two, got ${length}: use ${count}`, RangeError);
  }
  const size = checkSize(count * scalar.size);
  const isAsInteger = size === 8 && scalar.class === "integer" && quirks.alignsSmallVectorsAsIntegers(target);
  const align = isAsInteger ? target.align64 : Math.min(size, quirks.largestVectorAlign(target));
  return { size, align, required: quirks.vectorsRequireAlign(target) ? align : 1, tail: undefined, depth: 2 };
}
