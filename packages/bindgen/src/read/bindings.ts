// Reads the chosen declarations of a parsed header, and all that they need.
import { c, type Type } from "@offsetof/layout-core";
import type { Cursor } from "../clang/api.ts";
import { deallocatorsOf } from "../model/attributes.ts";
import { type Bindings, type Constant, emptyBindings, type ImportedVariable, type Needs } from "../model/bindings.ts";
import { inDependencyOrder } from "../model/order.ts";
import { allFunctions, slotsOf } from "../model/places.ts";
import { asUnsupported } from "../model/unsupported.ts";
import { attributeReader } from "./attributes.ts";
import { catalogOf, type Entry } from "./catalog.ts";
import { choose, isCompilers, type Selection, unchosenIn } from "./choose.ts";
import type { Context } from "./context.ts";
import { declaredType } from "./declarations.ts";
import { enumeratorsOf } from "./enums.ts";
import { guidsAmong } from "./guids.ts";
import { aliasesIn, lookupsOf } from "./lookups.ts";
import { readConstants } from "./macros/constants.ts";
import { Definitions } from "./macros/definitions.ts";
import { setHiddenAside } from "./macros/hiding.ts";
import { translateMacros } from "./macros/translate.ts";
import { packReader } from "./packing.ts";
import { salReader } from "./sal.ts";
import { plainCharUnder } from "./scalars.ts";
import type { Session } from "./session.ts";
import { Tables } from "./tables.ts";
import { constantVariable, variableOf } from "./variables.ts";

export interface ReadOptions extends Selection {
  /** Inline functions are wrapped, and not skipped. */
  readonly hasShim?: boolean | undefined;
  readonly needs: Needs;
}

function enumeratorReader(at: Context): (entry: Entry) => Constant | undefined {
  const enums = new Map<Cursor, Map<string, Constant>>();
  return ({ name, cursor }) => {
    const all = enums.get(cursor) ?? new Map(enumeratorsOf(cursor, at).map((it) => [it.name, it]));
    enums.set(cursor, all);
    return all.get(name);
  };
}

/** A typedef such as `size_t` is a word of `c`. Where it is asked for itself, it is exported too. */
function chosenType({ name, cursor, kind }: Entry, at: Context): Type {
  const type = declaredType(cursor, name, at);
  if (kind !== "typedef" || type.kind !== "scalar") return type;
  const alias = c.typedef(name, type);
  at.names.set(alias, { name, tag: undefined, comment: "" });
  return alias;
}

interface Declarations {
  readonly chosen: Bindings["chosen"];
  readonly constants: Constant[];
  readonly variables: ImportedVariable[];
}

/** Reads all but the macros. Functions go to the tables. */
function readDeclarations(
  chosen: readonly Entry[],
  fromParts: ReadonlySet<Entry>,
  tables: Tables,
  guids: ReadonlyMap<string, string>,
  at: Context,
  progress?: (step: string) => void,
): Declarations {
  const read: Declarations = { chosen: [], constants: [], variables: [] };
  const enumerator = enumeratorReader(at);
  for (const [index, entry] of chosen.entries()) {
    const { kind, name, cursor } = entry;
    const isMain = !fromParts.has(entry);
    if (index % 1000 === 0) progress?.(`reading declaration ${index + 1} of ${chosen.length}`);
    try {
      if (kind === "tag" || kind === "typedef") read.chosen.push({ type: chosenType(entry, at), isMain });
      if (kind === "function") tables.add(name, name, isMain);
      const guid = kind === "variable" ? guids.get(name) : undefined;
      const constant = guid
        ? { name, value: guid, comment: "" }
        : kind === "enumerator"
          ? enumerator(entry)
          : kind === "variable" && constantVariable(cursor, at);
      if (constant) read.constants.push({ ...constant, isMain });
      else if (kind === "variable") read.variables.push(variableOf(cursor, at));
    } catch (error) {
      const reason = asUnsupported(error).message;
      // A type has listed itself.
      if (kind === "function" || kind === "variable") at.skipped.push({ kind, name, reason });
    }
  }
  return read;
}

export function readBindings(session: Session, options: ReadOptions, progress?: (step: string) => void): Bindings {
  const catalog = catalogOf(session);
  const ofKind = (wanted: Entry["kind"]): Entry[] => catalog.filter(({ kind }) => kind === wanted);
  const cursorsOf = (kind: Entry["kind"]): Map<string, Cursor> =>
    new Map(ofKind(kind).map(({ name, cursor }) => [name, cursor]));
  const definitions = new Definitions(session, cursorsOf("macro"));
  const empty = emptyBindings(session.target);
  if (session.errorAsGcc)
    empty.warnings.set(
      "__GNUC__",
      `clang cannot compile the header's branches for GCC, and took its own, so run verify: ${session.errorAsGcc}`,
    );
  const at: Context = {
    ...{ ...empty, ...session, declared: new Map(), typedefs: cursorsOf("typedef") },
    attributesOf: attributeReader(session),
    packOf: packReader(session),
    salOf: salReader(session),
  };
  const selected = choose(catalog, options, definitions);
  const chosen = selected.entries.filter(({ kind }) => !options.typesOnly || kind === "tag" || kind === "typedef");
  const declared = {
    functions: new Map(ofKind("function").map((entry) => [entry.name, entry])),
    intrinsics: new Set(ofKind("macro").flatMap((entry) => (isCompilers(entry, session) ? entry.name : []))),
    excluded: selected.excluded,
    aliases: aliasesIn(catalog, options.needs, definitions),
  };
  const tables = new Tables(declared, options.hasShim ?? false, at);
  const guids = guidsAmong(cursorsOf("variable"), session);
  const read = readDeclarations(chosen, selected.fromParts, tables, guids, at, progress);

  const macros = chosen.filter(({ kind }) => kind === "macro");
  const macroNames = macros.map(({ name }) => name);
  const mainMacros = new Set(macros.flatMap((entry) => (selected.fromParts.has(entry) ? [] : entry.name)));
  progress?.(`evaluating ${macroNames.length} macros`);
  const values = readConstants(definitions, macroNames).map((it) => ({ ...it, isMain: mainMacros.has(it.name) }));
  const valued = new Set([...values, ...read.constants].map(({ name }) => name));
  const others = macroNames.filter((name) => !valued.has(name) || definitions.of(name).parameters);
  setHiddenAside(catalog, definitions, tables, at);
  const translated = translateMacros(others, definitions, catalog, tables, at);
  const bindings: Bindings = {
    ...{ ...empty, ...translated, chosen: read.chosen, macroOrder: macroNames },
    constants: [...read.constants, ...values],
    variables: [...read.variables, ...translated.variables],
    functions: [...tables.functions.values()],
    inlines: options.hasShim ? [...tables.inlines.values()] : undefined,
    unchosen: unchosenIn(catalog, selected, session),
  };
  // What a pointer points to is read when it is first asked for, and that must be while libclang is open.
  const slots = allFunctions(bindings).flatMap(slotsOf);
  inDependencyOrder(
    [...read.chosen, ...slots, ...bindings.variables, ...bindings.initializers].map(({ type }) => type),
  );
  // A type that only a lookup meets is not missed from the module.
  const skipped = [...at.skipped];
  const functions = [...(options.needs.functions ?? []), ...new Set(bindings.functions.flatMap(deallocatorsOf))];
  const found = lookupsOf(catalog, { ...options.needs, functions }, definitions, at);
  const lookups = { ...found, values: new Map([...found.values, ...guids]) };
  // To show its layout, a type stays as the header has it.
  const hasWindowsTypedefs = session.target.os === "windows" && !options.typesOnly;
  return {
    ...bindings,
    lookups,
    skipped,
    hasWindowsTypedefs,
    plainChar: plainCharUnder(session.flags, session.target),
  };
}
