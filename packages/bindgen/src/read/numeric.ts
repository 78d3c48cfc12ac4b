// Vectors, and the members of a record that has GCC's scalar_storage_order attribute.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { ClangType } from "../clang/api.ts";
import { Unsupported } from "../model/bindings.ts";
import type { Context } from "./context.ts";
import { scalarOfKind } from "./scalars.ts";

/** A `vector_size`, `ext_vector_type` or NEON vector. */
export function vectorOf(type: ClangType, { clang }: Context): Type {
  const { api } = clang;
  const inC = api.clang_getCanonicalType(api.clang_getElementType(type));
  const element = scalarOfKind(inC.kind);
  if (!element) throw new Unsupported(`offsetof has no vectors of ${clang.spellingOf(inC)}`);
  return c.vector(element, Number(api.clang_getNumElements(type)));
}

/** A member's type in the opposite of the target's byte order. GCC leaves pointers, vectors and inner records alone. */
export function reversed(type: Type, target: Target): Type {
  const stored = storageOf(type, target);
  const scalar = scalarOf(stored, target);
  if (scalar) {
    if (scalar.size === 1) return type;
    if (stored === c.longdouble) throw new Unsupported("offsetof has no long double in the other byte order");
    const plain = stored.kind === "scalar" ? stored : c[`${scalar.signed ? "i" : "u"}${scalar.size * 8}` as "i32"];
    return target.littleEndian ? c.bigEndian(plain) : c.littleEndian(plain);
  }
  if (stored.kind === "array" && !stored.vector) {
    const element = reversed(stored.element, target);
    return element === stored.element ? type : c.array(element, stored.length);
  }
  if ("complex" in stored) throw new Unsupported("offsetof has no complex numbers in the other byte order");
  return type;
}
