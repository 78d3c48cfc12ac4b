// From clang's types to those of `c`. `hint` names a record or an enum that has no name in C.
import { c, type Type } from "@offsetof/layout-core";
import type { ClangType } from "../clang/api.ts";
import { isArrayKind, isFunctionKind, typeKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model/bindings.ts";
import type { Context } from "./context.ts";
import { Circular, declaredType } from "./declarations.ts";
import { vectorOf } from "./numeric.ts";
import { functionPointer } from "./prototypes.ts";
import { scalarOfKind } from "./scalars.ts";
import { plain } from "./sugar.ts";

export function pointerTo(pointee: ClangType, hint: string, at: Context, isConst?: boolean): Type {
  const canonical = at.clang.api.clang_getCanonicalType(pointee);
  const isReadOnly = isConst ?? at.clang.api.clang_isConstQualifiedType(canonical) !== 0;
  // `c.fn` is the pointer already.
  if (isFunctionKind(canonical.kind)) return typeOf(pointee, hint, at);
  if (canonical.kind === typeKinds.void) return c.address;
  const to = (): Type => {
    try {
      return typeOf(pointee, hint, at);
    } catch (error) {
      if (error instanceof Unsupported && !(error instanceof Circular)) return c.void;
      throw error;
    }
  };
  return c.pointer(to, { const: isReadOnly });
}

function arrayOf(type: ClangType, hint: string, at: Context): Type {
  const { api } = at.clang;
  if (type.kind === typeKinds.variableArray) throw new Unsupported("its length is not a constant");
  const length = type.kind === typeKinds.fixedArray ? Number(api.clang_getArraySize(type)) : undefined;
  return c.array(typeOf(api.clang_getArrayElementType(type), hint, at), length);
}

/** Throws `Unsupported` for a type that `c` cannot describe. */
export function typeOf(given: ClangType, hint: string, at: Context): Type {
  const { api } = at.clang;
  const type = plain(at.clang, given);
  if (isArrayKind(type.kind)) return arrayOf(type, hint, at);
  if (isFunctionKind(type.kind)) return functionPointer(type, hint, at);
  switch (type.kind) {
    case typeKinds.void:
      return c.void;
    case typeKinds.pointer:
      return pointerTo(api.clang_getPointeeType(type), hint, at);
    case typeKinds.typedef:
    case typeKinds.record:
    case typeKinds.enum:
      return declaredType(api.clang_getTypeDeclaration(type), hint, at);
    case typeKinds.complex:
      return c.complex(typeOf(api.clang_getElementType(type), hint, at));
    case typeKinds.vector:
    case typeKinds.extendedVector:
      return vectorOf(type, at);
    case typeKinds.atomic:
      // Where `_Atomic` changes a layout, the comparison with clang's finds that.
      return typeOf(api.clang_Type_getValueType(type), hint, at);
  }
  const scalar = scalarOfKind(type.kind);
  if (scalar) return scalar;
  throw new Unsupported(`offsetof has no ${at.clang.spellingOf(type)}`);
}
