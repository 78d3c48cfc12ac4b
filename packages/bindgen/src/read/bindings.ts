// Reads the chosen declarations of a parsed header, and all that they need.
import { c, type Type } from "@offsetof/layout-core";
import type { Cursor } from "../clang/api.ts";
import { type Bindings, type Constant, type ImportedFunction, Unsupported } from "../model.ts";
import { attributeReader } from "./attributes.ts";
import { catalogOf, type Entry } from "./catalog.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { asUnsupported, declaredType } from "./declarations.ts";
import { enumeratorsOf } from "./enums.ts";
import { initialValue } from "./evaluate.ts";
import { functionOf } from "./functions.ts";
import { readMacros } from "./macros.ts";
import { inDependencyOrder } from "./order.ts";
import { packReader } from "./packing.ts";
import { byFile, byName, isCompilers, isInternal } from "./select.ts";
import type { Session } from "./session.ts";

/** A `const` variable with a value, as Vulkan has for its 64-bit flags. */
function constantVariable({ name, cursor }: Entry, { clang }: Context): Constant {
  const type = clang.api.clang_getCanonicalType(clang.api.clang_getCursorType(cursor));
  const value = clang.api.clang_isConstQualifiedType(type) ? initialValue(clang, cursor) : undefined;
  if (value === undefined) throw new Unsupported("it is a variable: read it through lib.addressOf");
  const isNarrow = typeof value === "bigint" && clang.api.clang_Type_getSizeOf(type) <= 4;
  return { name, value: isNarrow ? Number(value) : value, comment: commentOf(clang, cursor) };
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

export interface Selection {
  /** Patterns, or lists of them with commas. Without any, the header's own declarations are chosen. */
  readonly only?: readonly string[] | undefined;
  /** Leaves out functions and constants. */
  readonly typesOnly?: boolean;
}

export function readBindings(
  session: Session,
  { only = [], typesOnly }: Selection,
  progress?: (step: string) => void,
): Bindings {
  const catalog = catalogOf(session);
  const cursorsOf = (wanted: Entry["kind"]): Map<string, Cursor> =>
    new Map(catalog.filter(({ kind }) => kind === wanted).map(({ name, cursor }) => [name, cursor]));
  const at: Context = {
    ...session,
    ...{ names: new Map(), memberComments: new Map(), enumerators: new Map(), declared: new Map(), skipped: [] },
    typedefs: cursorsOf("typedef"),
    attributesOf: attributeReader(session),
    packOf: packReader(session),
  };
  const selected = only.length > 0 ? byName(catalog, only, session) : byFile(catalog, session);
  if (selected.length === 0) throw new Error("the header declares nothing");
  const chosen = selected.filter(({ kind }) => !typesOnly || kind === "tag" || kind === "typedef");

  const [roots, functions, constants]: [Type[], ImportedFunction[], (Constant | undefined)[]] = [[], [], []];
  const enumerator = enumeratorReader(at);
  const intrinsics = new Set(
    catalog.filter((it) => it.kind === "macro" && isCompilers(it, session)).map(({ name }) => name),
  );
  for (const [index, entry] of chosen.entries()) {
    const { kind, name, cursor } = entry;
    if (index % 1000 === 0) progress?.(`reading declaration ${index + 1} of ${chosen.length}`);
    try {
      if (kind === "tag" || kind === "typedef") roots.push(chosenType(entry, at));
      if (kind === "function" && intrinsics.has(name))
        throw new Unsupported("the compiler's own headers make it a macro");
      if (kind === "function") functions.push(functionOf(cursor, at));
      if (kind === "enumerator") constants.push(enumerator(entry));
      if (kind === "variable") constants.push(constantVariable(entry, at));
    } catch (error) {
      const reason = asUnsupported(error).message;
      // A type has listed itself.
      if (kind === "function" || kind === "variable") at.skipped.push({ kind, name, reason });
    }
  }
  const signatures = functions.flatMap(({ parameters, returns }) => [...parameters.map(({ type }) => type), returns]);
  const types = inDependencyOrder([...roots, ...signatures]);

  const macroNames = chosen.filter(({ kind }) => kind === "macro").map(({ name }) => name);
  progress?.(`evaluating ${macroNames.length} macros`);
  const macros = readMacros(session, cursorsOf("macro"), macroNames);
  const taken = new Set(selected);
  const isOthers = (entry: Entry): boolean =>
    entry.kind === "function" && !taken.has(entry) && !isInternal(entry, session);
  const needed = types.flatMap((type) => at.enumerators.get(type) ?? []);
  return {
    ...at,
    constants: merged([...constants, ...needed], macros.constants),
    types: types.filter((type) => at.names.has(type)),
    chosenTypes: new Set(roots),
    leftOutFunctions: only.length > 0 ? 0 : catalog.filter(isOthers).length,
    functions,
    skipped: [...at.skipped, ...macros.skipped],
  };
}

/** Each name once. A macro hides an enumerator, as it does in C, and often only repeats it. */
function merged(declared: readonly (Constant | undefined)[], macros: readonly Constant[]): Constant[] {
  const all = new Map(macros.map((macro) => [macro.name, macro]));
  for (const constant of declared) {
    const macro = constant && all.get(constant.name);
    if (constant && (!macro || `${macro.value}` === `${constant.value}`)) all.set(constant.name, constant);
  }
  return [...all.values()];
}
