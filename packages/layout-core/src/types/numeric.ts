// Types that are made from a number type: complex numbers, vectors, and numbers in a fixed byte order.
import { show } from "../show.ts";
import type { Target } from "../targets.ts";
import { define, expectType } from "./define.ts";
import type { Alias } from "./derived.ts";
import type { ArrayInput, Infer } from "./infer.ts";
import type { Description, Type } from "./model.ts";
import type { Struct } from "./records.ts";
import { nameOf } from "./resolve.ts";
import type { Identity } from "./traits.ts";

/** Refuses what is a number on no target. The rest is checked with the layout, once the target is known. */
function expectElement(given: Type, factory: string): Type {
  let type = expectType(given, factory) as Description;
  while (type.kind === "typedef") type = type.type as Description;
  if (type.kind === "scalar" || type.kind === "perTarget") return given;
  throw new TypeError(`${factory}: expected a number type such as c.float, got a type of kind ${type.kind}`);
}

/** `T _Complex`, as `{ re, im }`. Behind a pointer, a typed array of alternating parts passes without a copy. */
export function complex<T extends Type>(part: T): Struct<{ re: T; im: T }, Identity<T>> {
  const type = expectElement(part, "c.complex");
  const members = Object.freeze(["re", "im"].map((name) => Object.freeze({ name, type })));
  return define({ kind: "struct", name: `complex<${nameOf(type)}>`, members, complex: true }, [type]);
}

/** A SIMD vector of `count` elements, such as `__m128` or `float32x4_t`, as an array. */
export function vector<T extends Type>(element: T, count: number): Type<Infer<T>[], ArrayInput<T>, { element: T }> {
  expectElement(element, "c.vector");
  if (!Number.isSafeInteger(count) || count < 1) {
    throw new TypeError(`c.vector: expected a number of elements from 1 as the second argument, got ${show(count)}`);
  }
  return define({ kind: "array", element, length: count, vector: true }, [element]);
}

/** A copy of a number type in which the byte order has reached the scalar or enum under any wrappers. */
function inOrder(given: Type, littleEndian: boolean, factory: string): Type {
  const type = expectType(given, factory) as Description;
  switch (type.kind) {
    case "scalar":
    case "enum":
      if (type.kind === "enum" || type.name !== "longdouble") return Object.freeze({ ...type, littleEndian });
      throw new TypeError(`${factory}: a long double has another format on each target: use c.double`);
    case "typedef":
    case "converted":
      return Object.freeze({ ...type, type: inOrder(type.type, littleEndian, factory) });
    case "perTarget":
      return Object.freeze({
        ...type,
        choose: (target: Target) => inOrder(type.choose(target), littleEndian, factory),
      });
    default: {
      const cure = type.kind === "array" || "members" in type ? `: put ${factory} around each number in it` : "";
      throw new TypeError(`${factory}: expected a number type such as c.u32, got a type of kind ${type.kind}${cure}`);
    }
  }
}

/** A number whose most significant byte comes first on every target, as in network protocols. */
export function bigEndian<T extends Type>(type: T): Alias<T> {
  return inOrder(type, false, "c.bigEndian") as Alias<T>;
}

/** A number whose least significant byte comes first on every target. */
export function littleEndian<T extends Type>(type: T): Alias<T> {
  return inOrder(type, true, "c.littleEndian") as Alias<T>;
}
