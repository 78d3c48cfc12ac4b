// Everything that the headers declare, by name, and which of it is wanted.
import type { Cursor } from "../clang/api.ts";
import { cursorKinds, isTagKind } from "../clang/kinds.ts";
import { tagOf } from "./declarations.ts";
import type { Session } from "./session.ts";

export interface Entry {
  readonly kind: "macro" | "enumerator" | "tag" | "typedef" | "function" | "variable";
  readonly name: string;
  /** The last declaration. For an enumerator, its enum. */
  readonly cursor: Cursor;
  /** The files that declare it. */
  readonly files: ReadonlySet<string>;
}

const entryKinds = new Map<number, Entry["kind"]>([
  [cursorKinds.macro, "macro"],
  [cursorKinds.typedef, "typedef"],
  [cursorKinds.function, "function"],
  [cursorKinds.variable, "variable"],
]);

/** In the order of their first declarations, with macros first. What is built into clang is left out. */
export function catalogOf({ clang, unit }: Session): Entry[] {
  const entries = new Map<string, Entry>();
  const add = (kind: Entry["kind"], name: string, cursor: Cursor): void => {
    const [key, file] = [`${kind} ${name}`, clang.fileOf(cursor)];
    if (file) entries.set(key, { kind, name, cursor, files: new Set(entries.get(key)?.files).add(file) });
  };
  const addTag = (cursor: Cursor): void => {
    const named = tagOf(clang, cursor);
    if (named?.tag) add("tag", named.name, cursor);
    // A tag inside a record has file scope too.
    for (const child of clang.childrenOf(cursor)) {
      if (isTagKind(child.kind)) addTag(child);
      else if (child.kind === cursorKinds.enumerator) add("enumerator", clang.nameOf(child), cursor);
    }
  };
  for (const cursor of unit.cursors) {
    const kind = entryKinds.get(cursor.kind);
    if (kind) add(kind, clang.nameOf(cursor), cursor);
    else if (isTagKind(cursor.kind)) addTag(cursor);
  }
  return [...entries.values()];
}
