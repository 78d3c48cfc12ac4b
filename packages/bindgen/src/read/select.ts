// Which declarations to import.
import { realpathSync } from "node:fs";
import { cursorKinds } from "../clang/kinds.ts";
import { alternativesOf, globTest } from "../glob.ts";
import type { Entry } from "./catalog.ts";
import { readMacros } from "./macros.ts";
import type { Session } from "./session.ts";

/** Headers that belong to the compiler. Another compiler has other declarations in them. */
export function isCompilers({ files }: Entry, { clang: { resources } }: Session): boolean {
  return [...files].every(
    (file) => (resources && file.startsWith(resources)) || /[\\/]clang[\\/][\d.]+[\\/]include[\\/]/.test(file),
  );
}

/** What is left out of "everything". Macros that start with two underscores hold settings that differ by compiler. */
export const isInternal = (entry: Entry, session: Session): boolean =>
  isCompilers(entry, session) || (entry.kind === "macro" && entry.name.startsWith("__"));

/** The declarations whose names match. A pattern that matches none is taken for a mistake. */
export function byName(catalog: readonly Entry[], patterns: readonly string[], session: Session): Entry[] {
  const chosen = new Set<Entry>();
  for (const pattern of patterns.flatMap(alternativesOf)) {
    const matches = globTest(pattern.replace(/^(?:struct|union|enum) /, ""));
    const found = catalog.filter((entry) => matches(entry.name) && !(pattern === "*" && isInternal(entry, session)));
    if (found.length === 0)
      throw new Error(`the header and those that it includes declare nothing named ${JSON.stringify(pattern)}`);
    for (const entry of found) chosen.add(entry);
  }
  return catalog.filter((entry) => chosen.has(entry));
}

/** The header itself, and the parts that a C library keeps for it under `bits/`, as `<math.h>` does its functions. */
function ownFiles(
  { clang, unit, stub }: Session,
  real: (file: string) => string,
): { main: string; parts: Set<string> } {
  const lines = unit.cursors
    .filter(({ kind }) => kind === cursorKinds.include)
    .map((line) => ({ from: clang.fileOf(line), to: clang.fileName(clang.api.clang_getIncludedFile(line)) }))
    .flatMap(({ from, to }) => (from && to ? [{ from: real(from), to: real(to) }] : []));
  const main = lines.findLast(({ from }) => from === real(stub))?.to ?? "";
  const parts = new Set([main]);
  for (const part of parts) {
    for (const { from, to } of lines) if (from === part && /\/bits\//.test(to)) parts.add(to);
  }
  return { main, parts };
}

/** What the header declares itself. One that only gathers others, as `windows.h` does, stands for all of them. */
export function byFile(catalog: readonly Entry[], session: Session): Entry[] {
  const paths = new Map<string, string>();
  const real = (file: string): string =>
    paths.get(file) ?? (paths.set(file, realpathSync.native(file)).get(file) as string);
  const { main, parts } = ownFiles(session, real);
  const own = catalog.filter(({ name, files }) =>
    [...files].map(real).some((file) => file === main || (parts.has(file) && !name.startsWith("__"))),
  );
  if (own.some(({ kind }) => kind !== "macro")) return own;
  const macros = new Map(catalog.filter(({ kind }) => kind === "macro").map(({ name, cursor }) => [name, cursor]));
  const unguarded = own.map(({ name }) => name).filter((name) => !/^_|_H_*$|_INCLUDED_*$/.test(name));
  if (readMacros(session, macros, unguarded).constants.length > 0) return own;
  const owned = new Set(own);
  return catalog.filter((entry) => owned.has(entry) || !isInternal(entry, session));
}
