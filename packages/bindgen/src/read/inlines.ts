// Functions whose code is in the header. No library need export them, so the shim has a wrapper for each.
import type { ClangType, Cursor } from "../clang/api.ts";
import { cursorKinds, isArrayKind, typeKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model/bindings.ts";
import type { Context } from "./context.ts";
import { isExternal, parameterTypesOf } from "./functions.ts";

export const shimSymbol = (name: string): string => `offsetof_shim_${name}`;

export function isInline(cursor: Cursor, at: Context): boolean {
  const { api } = at.clang;
  const definition = api.clang_getCursorDefinition(cursor);
  if (definition.kind !== cursorKinds.function) return false;
  return !isExternal(cursor, at) || api.clang_Cursor_isFunctionInlined(definition) !== 0;
}

function declaration(type: ClangType, name: string, { clang }: Context): string {
  // An array's length may name another parameter.
  const spelling = isArrayKind(type.kind) ? "void *" : clang.spellingOf(type);
  if (spelling.includes("{...}")) throw new Unsupported("its wrapper would need a type that has no name");
  if (/[([]/.test(spelling)) return `__typeof__(${spelling}) ${name}`;
  return spelling.endsWith("*") ? spelling + name : `${spelling} ${name}`;
}

/** The C function that calls an inline one. */
export function wrapperOf(cursor: Cursor, at: Context): string {
  const { api } = at.clang;
  const [name, type] = [at.clang.nameOf(cursor), api.clang_getCursorType(cursor)];
  if (type.kind === typeKinds.function && api.clang_isFunctionTypeVariadic(type))
    throw new Unsupported("it is inline and variadic, and C cannot pass a ... on");
  const parameters = parameterTypesOf(cursor, at);
  const args = parameters.map((_, index) => `offsetof_${index}`);
  const list = parameters.map((it, index) => declaration(it, args[index] as string, at)).join(", ") || "void";
  const result = api.clang_getResultType(type);
  const keyword = api.clang_getCanonicalType(result).kind === typeKinds.void ? "" : "return ";
  return [
    // This makes a C99 `inline` definition an external one, in case the call is not inlined.
    isExternal(cursor, at) ? `extern __typeof__(${name}) (${name});\n` : "",
    `OFFSETOF_EXPORT ${declaration(result, shimSymbol(name), at)}(${list}) {\n`,
    `  ${keyword}(${name})(${args.join(", ")});\n}\n`,
  ].join("");
}
