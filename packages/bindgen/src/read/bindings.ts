// Reads the chosen declarations of a parsed header, and all that they need.
import { c, type Type } from "@offsetof/layout-core";
import type { Cursor } from "../clang/api.ts";
import type { Bindings, Constant, ImportedFunction, ImportedVariable } from "../model.ts";
import { Rules } from "../rules/rules.ts";
import type { RuleSet } from "../rules/schema.ts";
import { attributeReader } from "./attributes.ts";
import { catalogOf, type Entry } from "./catalog.ts";
import type { Context } from "./context.ts";
import { asUnsupported, declaredType } from "./declarations.ts";
import { enumeratorsOf } from "./enums.ts";
import { readConstants } from "./macros/constants.ts";
import { Definitions } from "./macros/definitions.ts";
import { translateMacros } from "./macros/translate.ts";
import { inDependencyOrder } from "./order.ts";
import { packReader } from "./packing.ts";
import { isCompilers, leftOut, type Selection, select } from "./select.ts";
import type { Session } from "./session.ts";
import { Tables } from "./tables.ts";
import { constantVariable, variableOf } from "./variables.ts";

export interface ReadOptions extends Selection {
  /** Inline functions are wrapped, and not skipped. */
  readonly hasShim?: boolean | undefined;
  /** They need `typed`. */
  readonly rules?: RuleSet | undefined;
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
  readonly types: Map<Entry, Type>;
  readonly constants: Constant[];
  readonly variables: ImportedVariable[];
}

/** Reads all but the macros. Functions go to the tables. */
function readDeclarations(
  chosen: readonly Entry[],
  tables: Tables,
  at: Context,
  progress?: (step: string) => void,
): Declarations {
  const read: Declarations = { types: new Map(), constants: [], variables: [] };
  const enumerator = enumeratorReader(at);
  for (const [index, entry] of chosen.entries()) {
    const { kind, name, cursor } = entry;
    if (index % 1000 === 0) progress?.(`reading declaration ${index + 1} of ${chosen.length}`);
    try {
      if (kind === "tag" || kind === "typedef") read.types.set(entry, chosenType(entry, at));
      if (kind === "function") tables.add(name);
      const constant = kind === "enumerator" ? enumerator(entry) : kind === "variable" && constantVariable(cursor, at);
      if (constant) read.constants.push(constant);
      else if (kind === "variable") read.variables.push(variableOf(cursor, at));
    } catch (error) {
      const reason = asUnsupported(error).message;
      // A type has listed itself.
      if (kind === "function" || kind === "variable") at.skipped.push({ kind, name, reason });
    }
  }
  return read;
}

const typesIn = (functions: Iterable<ImportedFunction>): Type[] =>
  [...functions].flatMap(({ parameters, result }) => [...parameters, result].map(({ type }) => type));

/** Each name once. A macro hides an enumerator, as it does in C, and often only repeats it. */
function merged(declared: readonly Constant[], macros: readonly Constant[]): Constant[] {
  const all = new Map(macros.map((macro) => [macro.name, macro]));
  for (const constant of declared) {
    const macro = all.get(constant.name);
    if (!macro || `${macro.value}` === `${constant.value}`) all.set(constant.name, constant);
  }
  return [...all.values()];
}

export function readBindings(session: Session, options: ReadOptions, progress?: (step: string) => void): Bindings {
  const catalog = catalogOf(session);
  const ofKind = (wanted: Entry["kind"]): Entry[] => catalog.filter(({ kind }) => kind === wanted);
  const cursorsOf = (kind: Entry["kind"]): Map<string, Cursor> =>
    new Map(ofKind(kind).map(({ name, cursor }) => [name, cursor]));
  const definitions = new Definitions(session, cursorsOf("macro"));
  const at: Context = {
    ...session,
    ...{ names: new Map(), memberComments: new Map(), enumerators: new Map(), declared: new Map(), skipped: [] },
    warnings: new Map(),
    typed: options.typed ?? false,
    rules: options.rules && new Rules(options.rules),
    typedefs: cursorsOf("typedef"),
    attributesOf: attributeReader(session),
    packOf: packReader(session),
  };
  const selected = select(catalog, options, definitions);
  at.rules?.prepare(catalog, definitions, at);
  const chosen = selected.entries.filter(({ kind }) => !options.typesOnly || kind === "tag" || kind === "typedef");
  const declared = {
    functions: new Map(ofKind("function").map((entry) => [entry.name, entry])),
    intrinsics: new Set(ofKind("macro").flatMap((entry) => (isCompilers(entry, session) ? entry.name : []))),
    excluded: selected.excluded,
  };
  const tables = new Tables(declared, options.hasShim ?? false, at);
  const read = readDeclarations(chosen, tables, at, progress);

  const macroNames = chosen.filter(({ kind }) => kind === "macro").map(({ name }) => name);
  progress?.(`evaluating ${macroNames.length} macros`);
  const values = readConstants(definitions, macroNames);
  const valued = new Set([...values, ...read.constants].map(({ name }) => name));
  const others = macroNames.filter((name) => !valued.has(name) || definitions.of(name).parameters);
  const { macros, initializers, variables: aliases } = translateMacros(others, definitions, catalog, tables, at);
  const variables = [...read.variables, ...aliases];

  const ownFunctions = at.rules && [...at.rules.ownFunctions.values()];
  const main = chosen.filter((entry) => !selected.fromParts.has(entry));
  const mainRoots = [
    ...main.flatMap((entry) => read.types.get(entry) ?? []),
    ...typesIn(main.flatMap(({ kind, name }) => (kind === "function" && tables.functions.get(name)) || [])),
  ];
  const types = inDependencyOrder([
    ...mainRoots,
    ...read.types.values(),
    ...typesIn([...tables.functions.values(), ...tables.inlines.values(), ...(ownFunctions ?? [])]),
    ...[...variables, ...initializers].map(({ type }) => type),
  ]);
  at.rules?.conclude([...tables.functions.values(), ...tables.inlines.values()]);

  const enumeratorsIn = (all: readonly Type[]): Constant[] => all.flatMap((type) => at.enumerators.get(type) ?? []);
  const constants = merged([...read.constants, ...enumeratorsIn(types)], values);
  const mainTypes = inDependencyOrder(mainRoots);
  const mainConstants = [...main.filter(({ kind }) => kind !== "tag"), ...enumeratorsIn(mainTypes)];
  const mainNames = new Set(mainConstants.map(({ name }) => name));
  const typeNames = new Set(types.map((type) => at.names.get(type)?.name));
  const constantNames = new Set(constants.map(({ name }) => name));
  const isTaken = ({ kind, name }: Entry): boolean =>
    (kind === "function" ? tables.functions : kind === "tag" || kind === "typedef" ? typeNames : constantNames).has(
      name,
    );
  return {
    ...{ ...at, constants, variables, macros, initializers, ownFunctions },
    types: types.filter((type) => at.names.has(type)),
    chosenTypes: new Set(read.types.values()),
    fromParts: new Set([...types.slice(mainTypes.length), ...constants.filter(({ name }) => !mainNames.has(name))]),
    functions: [...tables.functions.values()],
    inlines: options.hasShim ? [...tables.inlines.values()] : undefined,
    wrappers: [...tables.wrappers.values()],
    leftOut: leftOut(catalog, selected, isTaken, session),
  };
}
