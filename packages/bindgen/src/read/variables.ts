import { c } from "@offsetof/layout-core";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import type { Cursor } from "../clang/api.ts";
import { isPlainCharKind, typeKinds } from "../clang/kinds.ts";
import { type Constant, type ImportedVariable, Unsupported } from "../model/bindings.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { initialValue } from "./evaluate.ts";
import { expectAvailable, isExternal, labelOf } from "./functions.ts";
import { typeOf } from "./types.ts";

/** A `const` variable with a value, as Vulkan has for its 64-bit flags. */
export function constantVariable(cursor: Cursor, { clang }: Context): Constant | undefined {
  const type = clang.api.clang_getCanonicalType(clang.api.clang_getCursorType(cursor));
  const value = clang.api.clang_isConstQualifiedType(type) ? initialValue(clang, cursor) : undefined;
  if (value === undefined) return undefined;
  const isNarrow = typeof value === "bigint" && clang.api.clang_Type_getSizeOf(type) <= 4;
  return { name: clang.nameOf(cursor), value: isNarrow ? Number(value) : value, comment: commentOf(clang, cursor) };
}

/** A variable that a library exports. Throws if it cannot be imported. */
export function variableOf(cursor: Cursor, at: Context): ImportedVariable {
  expectAvailable(cursor, at);
  const { clang } = at;
  const { api } = clang;
  if (!isExternal(cursor, at)) throw new Unsupported("it is static, so no library exports it");
  if (api.clang_getCursorTLSKind(cursor)) throw new Unsupported("it is thread-local, so it has no one address");
  const [name, inC] = [clang.nameOf(cursor), api.clang_getCursorType(cursor)];
  const canonical = api.clang_getCanonicalType(inC);
  const isUnsized = canonical.kind === typeKinds.flexibleArray;
  if (isUnsized && !isPlainCharKind(api.clang_getArrayElementType(canonical).kind))
    throw new Unsupported("its length is not declared: find it with lib.addressOf");
  const type = isUnsized ? c.chars() : typeOf(inC, name, at);
  if (!isUnsized) extentOf(type, at.target);
  const readonly = api.clang_isConstQualifiedType(canonical) !== 0;
  return { name, symbol: labelOf(cursor, at), type, readonly, comment: commentOf(clang, cursor) };
}
