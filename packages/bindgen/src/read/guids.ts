// The values of GUID variables. No DLL exports them: a C program links them in, or defines `INITGUID`.
import { readFileSync } from "node:fs";
import type { Cursor } from "../clang/api.ts";
import type { Clang } from "../clang/library.ts";
import { initialValue } from "./evaluate.ts";
import type { Session } from "./session.ts";

const CXCursor_InitListExpr = 119;

function numbersIn(clang: Clang, cursor: Cursor): unknown[] {
  if (cursor.kind !== CXCursor_InitListExpr) return [initialValue(clang, cursor)];
  return clang.childrenOf(cursor).flatMap((child) => numbersIn(clang, child));
}

/** What `DEFINE_GUID` and its kin give a variable under `INITGUID`. */
function definedGuid(clang: Clang, variable: Cursor): string | undefined {
  const list = clang.childrenOf(clang.api.clang_getCursorDefinition(variable)).at(-1);
  const numbers = list?.kind === CXCursor_InitListExpr ? numbersIn(clang, list) : [];
  if (numbers.length !== 11 || numbers.some((it) => typeof it !== "bigint")) return undefined;
  const digits = (numbers as bigint[]).map((it, index) => {
    const size = [4, 2, 2][index] ?? 1;
    return BigInt.asUintN(size * 8, it)
      .toString(16)
      .padStart(size * 2, "0");
  });
  return digits.join("").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Gives the text of a variable that is a GUID, if its header tells. */
function guidReader(clang: Clang): (variable: Cursor) => string | undefined {
  const declared = new Map<string, Map<string | undefined, string | undefined>>();
  /** Microsoft's MIDL only declares the variable, and writes its value in the part of the header that is for C++. */
  const declaredIn = (file: string): Map<string | undefined, string | undefined> => {
    const pattern = /\b(?:MIDL_INTERFACE|DECLSPEC_UUID)\(\s*"([\da-f-]{36})"\s*\)\s*(\w+)/gi;
    if (!declared.has(file))
      declared.set(
        file,
        new Map(
          Array.from(readFileSync(file, "latin1").matchAll(pattern), ([, guid, name]) => [name, guid?.toLowerCase()]),
        ),
      );
    return declared.get(file) as Map<string, string>;
  };
  return (variable) => {
    const { api } = clang;
    if (!/^const struct _GUID$/.test(clang.spellingOf(api.clang_getCanonicalType(api.clang_getCursorType(variable)))))
      return undefined;
    const file = clang.fileOf(variable);
    return (
      definedGuid(clang, variable) ??
      (file && declaredIn(file).get(clang.nameOf(variable).replace(/^(?:D?IID|CLSID)_/, "")))
    );
  };
}

/** By name, the text of each of these variables that is a GUID of Windows. */
export function guidsAmong(variables: ReadonlyMap<string, Cursor>, { clang, target }: Session): Map<string, string> {
  const guidOf = guidReader(clang);
  const all = target.os === "windows" ? Array.from(variables, ([name, cursor]) => [name, guidOf(cursor)]) : [];
  return new Map(all.filter((entry): entry is [string, string] => entry[1] !== undefined));
}
