// A `const char *` that comes with a length may lack a NUL. Only a person can tell, so the module says where to look.
import type { Cursor } from "../clang/api.ts";
import { cursorKinds, isPlainCharKind, typeKinds } from "../clang/kinds.ts";
import type { Clang } from "../clang/library.ts";

function isText({ api }: Clang, cursor: Cursor): boolean {
  const type = api.clang_getCanonicalType(api.clang_getCursorType(cursor));
  const to = type.kind === typeKinds.pointer ? api.clang_getPointeeType(type) : undefined;
  return to !== undefined && isPlainCharKind(to.kind) && api.clang_isConstQualifiedType(to) !== 0;
}

/** The advice for a member or a parameter, given the one after it. */
export function adviceOnText(clang: Clang, cursor: Cursor, next: Cursor | undefined): string[] {
  const length = next && isText(clang, cursor) ? clang.nameOf(next) : "";
  if (!/len(?:gth)?$|size$|bytes$|^n$/i.test(length)) return [];
  const name = clang.nameOf(cursor) || "const char *";
  return [
    `\`${name}\` is read up to a NUL. If \`${length}\` is its length and it may lack one, make it a \`c.address\`.`,
  ];
}

/** The advice for the callback that a typedef, a member or a parameter declares. */
export function adviceOnCallback(clang: Clang, cursor: Cursor): string[] {
  const parameters = clang.childrenOf(cursor).filter(({ kind }) => kind === cursorKinds.parameter);
  return parameters.flatMap((parameter, index) => adviceOnText(clang, parameter, parameters[index + 1]));
}

export const withAdvice = (comment: string, advice: readonly string[]): string =>
  [comment, ...advice].join("\n").trim();
