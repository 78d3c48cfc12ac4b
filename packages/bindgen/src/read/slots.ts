// Parameters, results and members, with what C says of them beside their types.
import type { Type } from "@offsetof/layout-core";
import type { ClangType, Cursor } from "../clang/api.ts";
import { cursorKinds, isArrayKind, typeKinds } from "../clang/kinds.ts";
import type { Slot } from "../model/bindings.ts";
import { attributesIn } from "./attributes.ts";
import type { Context } from "./context.ts";

export function slotOf(name: string, type: Type, inC: ClangType, { clang }: Context): Slot {
  const { api } = clang;
  const canonical = api.clang_getCanonicalType(inC);
  const to = canonical.kind === typeKinds.pointer ? api.clang_getPointeeType(canonical) : canonical;
  const isConst = (to !== canonical || isArrayKind(canonical.kind)) && api.clang_isConstQualifiedType(to) !== 0;
  return { name, type, spelling: clang.spellingOf(inC), isConst };
}

/** The slot of a parameter's or a member's declaration. */
export function declaredSlot(cursor: Cursor, type: Type, at: Context): Slot {
  const { clang } = at;
  const inC = clang.api.clang_getCursorType(cursor);
  const slot = slotOf(clang.nameOf(cursor), withParameterNames(cursor, type, at), inC, at);
  return { ...slot, attributes: [...attributesIn(clang, cursor), ...at.salOf(cursor)] };
}

/** Gives `type` back. If the cursor declares a function pointer in place, its signature gets the parameters' names. */
export function withParameterNames(cursor: Cursor, type: Type, at: Context): Type {
  const signature = at.signatures.get(type);
  if (!signature) return type;
  const { parameters } = signature;
  // If it returns a function pointer, the parameters of that come first.
  const declared = at.clang.childrenOf(cursor).filter(({ kind }) => kind === cursorKinds.parameter);
  const own = declared.length < parameters.length ? [] : declared.slice(declared.length - parameters.length);
  signature.parameters = parameters.map((slot, index) => (own[index] ? declaredSlot(own[index], slot.type, at) : slot));
  return type;
}
