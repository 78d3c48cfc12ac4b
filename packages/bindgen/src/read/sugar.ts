// Looking through the ways in which C spells a type.
import type { ClangType } from "../clang/api.ts";
import { typeKinds } from "../clang/kinds.ts";
import type { Clang } from "../clang/library.ts";

/** A type without `struct` in front, `typeof` or an attribute. Typedefs stay. */
export function plain({ api }: Clang, type: ClangType): ClangType {
  const named = type.kind === typeKinds.elaborated ? api.clang_Type_getNamedType(type) : type;
  return named.kind === typeKinds.unexposed || named.kind === typeKinds.auto
    ? api.clang_getCanonicalType(named)
    : named;
}

/** The typedefs that a type goes through, and what they end in. */
export function typedefChain(clang: Clang, given: ClangType): { names: string[]; type: ClangType } {
  const names: string[] = [];
  let type = plain(clang, given);
  while (type.kind === typeKinds.typedef) {
    const declaration = clang.api.clang_getTypeDeclaration(type);
    names.push(clang.nameOf(declaration));
    type = plain(clang, clang.api.clang_getTypedefDeclUnderlyingType(declaration));
  }
  return { names, type };
}

export const isIdentifier = (text: string): boolean => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
