// From clang's types to those of `c`. `hint` names a record or an enum that has no name in C.
import { c, sizeOf, type Type } from "@offsetof/layout-core";
import type { ClangType } from "../clang/api.ts";
import { isArrayKind, isFunctionKind, isPlainCharKind, typeKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model.ts";
import { namesIn } from "../rules/pointees.ts";
import type { Context } from "./context.ts";
import { Circular, declaredType } from "./declarations.ts";
import { vectorOf } from "./numeric.ts";
import { functionPointer } from "./prototypes.ts";
import { scalarOfKind, textOrBytes } from "./scalars.ts";
import { plain, typedefChain } from "./sugar.ts";

/** Whether a type is `char`, or one that a rule says is used for text. */
function isCharacter(type: ClangType, canonical: ClangType, { clang, rules }: Context): boolean {
  if (isPlainCharKind(canonical.kind)) return true;
  return rules?.isTextType([...typedefChain(clang, type).names, ...namesIn(scalarOfKind(canonical.kind))]) ?? false;
}

/** `const char *` is text. Any other pointer is never followed, since C does not say how far, or who frees. */
export function pointerTo(pointee: ClangType, hint: string, at: Context, isConst?: boolean): Type {
  const canonical = at.clang.api.clang_getCanonicalType(pointee);
  const isReadOnly = isConst ?? at.clang.api.clang_isConstQualifiedType(canonical) !== 0;
  if (isReadOnly && isCharacter(pointee, canonical, at)) return at.typed ? textOrBytes : c.string;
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
  return at.typed ? c.pointer(to, { const: isReadOnly }) : c.ref(to);
}

const textEncodings = new Map([
  ["wchar_t", "wchar"],
  ["char16_t", "utf16"],
  ["char32_t", "utf32"],
]);

/** Arrays of `char` that hold no text. Read as text, they would lose all after their first NUL. */
const rawMember = /\.(?:__\w*|_*(?:pad(?:ding)?|unused|reserved|spare)[\d_]*|sa_data)$/i;

function arrayOf(type: ClangType, hint: string, at: Context): Type {
  const { api } = at.clang;
  if (type.kind === typeKinds.variableArray) throw new Unsupported("its length is not a constant");
  const length = type.kind === typeKinds.fixedArray ? Number(api.clang_getArraySize(type)) : undefined;
  const element = api.clang_getArrayElementType(type);
  const { names, type: base } = typedefChain(at.clang, element);
  const encoding = isCharacter(element, base, at) ? "utf8" : names.map((name) => textEncodings.get(name)).find(Boolean);
  // An array of one or none stands for a longer one, whose length C does not say.
  if (encoding && length !== undefined && length > 1 && !rawMember.test(hint)) {
    const unit = api.clang_Type_getSizeOf(element);
    if (unit === sizeOf(c.chars(1, encoding), at.target)) return c.chars(length, encoding);
  }
  const isByte = encoding === "utf8" || scalarOfKind(base.kind) === c.uchar;
  return isByte ? c.bytes(length) : c.array(typeOf(element, hint, at), length);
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
