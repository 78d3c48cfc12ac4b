// Which declarations to import, and how many are left out.
import { alternativesOf, globTest } from "../glob.ts";
import type { Unchosen } from "../model/bindings.ts";
import type { Entry } from "./catalog.ts";
import { readConstants } from "./macros/constants.ts";
import type { Definitions } from "./macros/definitions.ts";
import { ownFiles, realPath } from "./own-files.ts";
import type { Session } from "./session.ts";

/** The complaints about what was asked for, such as a name that no header has. One stands only if every target makes it. */
export class Choices {
  readonly #met = new Map<string, boolean>();

  expect(isMet: boolean, complaint: string): void {
    this.#met.set(complaint, isMet || (this.#met.get(complaint) ?? false));
  }

  conclude(): void {
    for (const [complaint, isMet] of this.#met) if (!isMet) throw new Error(complaint);
  }
}

export interface Selection {
  /** How many of the headers, from the last, to import. The others are only included. The default is one. */
  readonly headerCount?: number | undefined;
  /** Patterns for names, or lists of them with commas. Without these and `from`, the library's own are chosen. */
  readonly only?: readonly string[] | undefined;
  /** Patterns for the ends of paths, such as `libavutil/*.h`. */
  readonly from?: readonly string[] | undefined;
  /** Patterns for names. A type that something else needs still comes along. */
  readonly exclude?: readonly string[] | undefined;
  readonly choices: Choices;
  /** Chooses only the types, and of the named headers alone. */
  readonly typesOnly?: boolean;
}

export interface Selected {
  readonly entries: readonly Entry[];
  /** Those of them that the library's sub-headers add. Where two names meet, these give way. */
  readonly fromParts: ReadonlySet<Entry>;
  readonly excluded: ReadonlySet<Entry>;
}

/** Headers that belong to the compiler. Another compiler has other declarations in them. */
export function isCompilers({ files }: Entry, { clang: { resources } }: Session): boolean {
  return [...files].every(
    (file) => (resources && file.startsWith(resources)) || /[\\/]clang[\\/][\d.]+[\\/]include[\\/]/.test(file),
  );
}

/** What is left out of "everything". Macros that start with two underscores hold settings that differ by compiler. */
const isInternal = (entry: Entry, session: Session): boolean =>
  isCompilers(entry, session) || (entry.kind === "macro" && entry.name.startsWith("__"));

/** The declarations whose names match. A pattern that matches none is taken for a mistake. */
function byName(catalog: readonly Entry[], patterns: readonly string[], session: Session, choices: Choices): Entry[] {
  return patterns.flatMap(alternativesOf).flatMap((pattern) => {
    const matches = globTest(pattern.replace(/^(?:struct|union|enum) /, ""));
    const found = catalog.filter((entry) => matches(entry.name) && !(pattern === "*" && isInternal(entry, session)));
    choices.expect(
      found.length > 0,
      `the header and those that it includes declare nothing named ${JSON.stringify(pattern)}`,
    );
    return found;
  });
}

/** The declarations of the files whose paths end as a pattern does. */
function byPath(catalog: readonly Entry[], patterns: readonly string[], session: Session, choices: Choices): Entry[] {
  const slashed = (path: string): string => path.replaceAll("\\", "/");
  const files = [...new Set(catalog.flatMap((entry) => [...entry.files]))];
  return patterns.flatMap(alternativesOf).flatMap((pattern) => {
    const matches = globTest(`*/${slashed(pattern).replace(/^\.?\//, "")}`);
    const chosen = new Set(files.filter((file) => [file, realPath(file)].some((it) => matches(`/${slashed(it)}`))));
    choices.expect(chosen.size > 0, `no file named ${JSON.stringify(pattern)} is included and declares anything`);
    return catalog.filter((entry) => [...entry.files].some((it) => chosen.has(it)) && !isInternal(entry, session));
  });
}

/** A header that declares nothing but include guards and settings only gathers others, as `windows.h` does. */
function onlyGathers(own: readonly Entry[], definitions: Definitions): boolean {
  if (own.some(({ kind }) => kind !== "macro")) return false;
  const unguarded = own.map(({ name }) => name).filter((name) => !/^_|_H_*$|_INCLUDED_*$/.test(name));
  return readConstants(definitions, unguarded).length === 0;
}

/** What the named headers declare, and then what the library's sub-headers do. */
function byLibrary(catalog: readonly Entry[], selection: Selection, definitions: Definitions): [Entry[], Entry[]] {
  const { session } = definitions;
  const { named, bits, parts, isWhole } = ownFiles(session, selection.headerCount ?? 1);
  const declaredIn = (chosen: ReadonlySet<string>): Entry[] =>
    catalog.filter(({ files }) => [...files].some((file) => chosen.has(realPath(file))));
  const own = [...declaredIn(named), ...declaredIn(bits).filter(({ name }) => !name.startsWith("__"))];
  const isGathering = (main: string): boolean =>
    onlyGathers(named.size > 1 ? declaredIn(new Set([main])) : own, definitions);
  const isPublic = (entry: Entry): boolean => !isInternal(entry, session);
  const isEverything = (selection.typesOnly || !isWhole || parts.size === 0) && [...named].some(isGathering);
  if (isEverything) return [[...own, ...catalog.filter(isPublic)], []];
  return [own, selection.typesOnly ? [] : declaredIn(parts).filter(isPublic)];
}

/** The chosen declarations, in the catalog's order. */
export function choose(catalog: readonly Entry[], selection: Selection, definitions: Definitions): Selected {
  const { session } = definitions;
  const { only = [], from = [], exclude = [], choices } = selection;
  const [first, second] =
    only.length + from.length > 0
      ? [[...byName(catalog, only, session, choices), ...byPath(catalog, from, session, choices)], []]
      : byLibrary(catalog, selection, definitions);
  const [main, all] = [new Set(first), new Set([...first, ...second])];
  choices.expect(all.size > 0, "the header declares nothing");
  const excluded = new Set(byName(catalog, exclude, session, choices));
  const entries = catalog.filter((entry) => all.has(entry) && !excluded.has(entry));
  choices.expect(entries.length > 0, "all that was chosen is also excluded");
  return {
    entries,
    fromParts: new Set(entries.filter((entry) => !main.has(entry))),
    excluded: new Set([...excluded].filter((entry) => all.has(entry))),
  };
}

/** The public declarations that were not chosen. */
export function unchosenIn(catalog: readonly Entry[], { entries, excluded }: Selected, session: Session): Unchosen[] {
  const chosen = new Set(entries);
  return catalog.flatMap((entry) => {
    const [{ kind, name }, [file = ""], isExcluded] = [entry, entry.files, excluded.has(entry)];
    if (chosen.has(entry) || (!isExcluded && isInternal(entry, session))) return [];
    return { kind: kind === "tag" || kind === "typedef" ? "type" : kind, name, file, isExcluded };
  });
}
