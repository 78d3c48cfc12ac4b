// The `n` of `#pragma pack(n)`, which libclang has no call for. The headers are parsed once more, with
// `#pragma pack(show)` put into each record that is packed, and clang's warnings tell it.
import { readFileSync } from "node:fs";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds, isTagKind } from "../clang/kinds.ts";
import type { Clang, Place } from "../clang/library.ts";
import type { Session } from "./session.ts";

const question = Buffer.from(' _Pragma("pack(show)") ');

/** clang gives such a record an attribute that is written nowhere. */
export function isUnderPack(clang: Clang, record: Cursor): boolean {
  const children = clang.api.clang_Cursor_hasAttrs(record) ? clang.childrenOf(record) : [];
  return children.some((child) => child.kind === cursorKinds.unexposedAttribute && !clang.fileOf(child));
}

const endOf = (clang: Clang, record: Cursor): Place =>
  clang.placeOf(clang.api.clang_getRangeEnd(clang.api.clang_getCursorExtent(record)));

/** The text of each file that has packed records, with the question before their closing braces. */
function editedFiles({ clang, unit }: Session): Map<string, Buffer> {
  const braces = new Map<string, Set<number>>();
  const visit = (cursors: readonly Cursor[]): void => {
    for (const tag of cursors.filter(({ kind }) => isTagKind(kind) && kind !== cursorKinds.enum)) {
      const { file, offset } = endOf(clang, tag);
      if (file && isUnderPack(clang, tag)) braces.set(file, (braces.get(file) ?? new Set<number>()).add(offset - 1));
      visit(clang.childrenOf(tag));
    }
  };
  visit(unit.cursors);
  return new Map(
    Array.from(braces, ([file, offsets]) => {
      const text = readFileSync(file);
      const cuts = [...offsets].filter((at) => text.toString("latin1", at, at + 1) === "}").sort((a, b) => a - b);
      const pieces = cuts.flatMap((at, index) => [question, text.subarray(at, cuts[index + 1])]);
      return [file, Buffer.concat([text.subarray(0, cuts[0]), ...pieces])];
    }),
  );
}

/** Gives the packing of a record that {@link isUnderPack}. For one whose braces come from a macro, undefined. */
export function packReader(session: Session): (record: Cursor) => number | undefined {
  let answers: Map<string, number[]> | undefined;
  const ask = (): Map<string, number[]> => {
    const found = new Map<string, number[]>();
    for (const { file, line, message } of session.warningsWith(editedFiles(session))) {
      const [key, pack] = [`${line} ${file}`, /pack\(show\) == (\d+)$/.exec(message)?.[1]];
      if (pack) found.set(key, [...(found.get(key) ?? []), Number(pack)]);
    }
    return found;
  };
  return (record) => {
    answers ??= ask();
    const { file, line } = endOf(session.clang, record);
    const [first, ...others] = answers.get(`${line} ${file}`) ?? [];
    return others.every((pack) => pack === first) ? first : undefined;
  };
}
