// SAL annotations, such as `_Out_writes_(n)`. They are macros that expand to nothing, so they are read from the source.
import { existsSync, readFileSync } from "node:fs";
import type { Cursor } from "../clang/api.ts";
import type { Session } from "./session.ts";

const annotation = /\b_(?:In|Out|Outptr|COM_Outptr|Inout|Field|Ret)_\w*/;

/** A file with blanks for its comments and directives. Undefined if it uses no annotation. */
function codeOf(file: string): string | undefined {
  const text = existsSync(file) ? readFileSync(file, "latin1") : "";
  if (!annotation.test(text)) return undefined;
  return text.replace(/\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|^[ \t]*#(?:\\\r?\n|.)*/gm, (it) =>
    " ".repeat(it.length),
  );
}

/** The annotations in the declaration whose name is at `end`. One inside another, as in `_When_`, does not always hold. */
function annotationsBefore(code: string, end: number): string[] {
  const found: string[] = [];
  let [depth, close] = [0, end];
  for (let at = end - 1; at >= 0 && (depth > 0 || !"(,;{}".includes(code[at] as string)); at--) {
    if (code[at] === ")" && depth++ === 0) close = at + 1;
    else if (code[at] === "(") depth--;
    else if (code[at] === "_" && depth === 0 && !/\w/.test(code[at - 1] ?? "")) {
      const [, name = "", opens] = /^(\w+)\s*(\()?/.exec(code.slice(at, end)) ?? [];
      if (annotation.test(name)) found.unshift(opens ? code.slice(at, close) : name);
    }
  }
  return found;
}

export function salReader({ clang }: Session): (cursor: Cursor) => string[] {
  const files = new Map<string, string | undefined>();
  return (cursor) => {
    const { file, offset } = clang.placeOf(clang.api.clang_getCursorLocation(cursor), true);
    if (file === undefined) return [];
    if (!files.has(file)) files.set(file, codeOf(file));
    const code = files.get(file);
    // A declaration that a macro's body has is placed at the macro's name, where others' annotations may stand.
    return code?.startsWith(clang.nameOf(cursor), offset) ? annotationsBefore(code, offset) : [];
  };
}
