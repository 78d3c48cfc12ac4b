// C's names as a module's. C has a namespace for tags and other reserved words, so some must give way.
import type { Declaration, Merged } from "../merge.ts";

/** What a module cannot or should not declare: keywords, TypeScript's own types, and what tools take for granted. */
export const unusable = new Set(
  [
    "await break case catch class const continue debugger default delete do else enum export extends false finally",
    "for function if implements import in instanceof interface let new null package private protected public return",
    "static super switch this throw true try typeof var void while with yield arguments eval undefined NaN Infinity",
    "any bigint boolean never number object string symbol unknown as keyof infer readonly unique type intrinsic",
    "globalThis Object Promise Symbol require exports module __dirname __filename c functions",
    "Uint8Array Parameters Record ReturnType",
  ].flatMap((line) => line.split(" ")),
);
/** What a module cannot export either. */
const unexportable = new Set(["functions", "default", "__proto__", "__esModule"]);

export interface Names {
  /** What users import. Undefined for what only a table has. */
  readonly exported: string | undefined;
  /** What the module itself calls it. */
  readonly local: string;
}

export interface Naming {
  readonly names: ReadonlyMap<Declaration, Names>;
  /** The name of something of the module's own, such as `variables`. It gives way to the header's types and values. */
  helper(name: string): string;
}

/** The module's own exports, to which functions give way: C's `open` is `open_`. */
const ownExports = ["open", "openInlines", "variables", "inlines", "initializers"];

/**
 * Names for all declarations. A tag that meets another name gets its keyword in front: `struct_stat`. Functions are
 * exported only if `exportsFunctions`.
 */
export function namingOf(merged: Merged, exportsFunctions: boolean): Naming {
  const { types, values, functions, inlines = [], variables } = merged;
  const tags = new Map<Declaration, string | undefined>(
    types.map((it) => {
      const each = it.variants.map(({ item, of }) => of.names.get(item)?.tag);
      return [it, each.every(Boolean) ? each[0] : undefined];
    }),
  );
  const isConstant = ({ variants }: Declaration<object>): boolean =>
    variants.every(({ item }) => !("definition" in item || "type" in item));
  const isPart = ({ variants }: Declaration): boolean =>
    variants.every(({ item, of }) => of.fromParts.has(item as never));
  const tagsLast = (all: readonly Declaration[]): Declaration[] => [
    ...all.filter((it) => !tags.get(it)),
    ...all.filter((it) => tags.get(it)),
  ];
  const declared = [...types, ...values.filter(isConstant)];
  const macros = new Set<Declaration>(values.filter((it) => !isConstant(it)));
  // What the named headers declare keeps its name, whatever else comes along.
  const first = [...tagsLast(declared.filter((it) => !isPart(it))), ...tagsLast(declared.filter(isPart)), ...macros];
  const exported = new Set(exportsFunctions ? functions.map(({ name }) => name) : []);
  const wanted = new Set(first.map(({ name }) => name));
  const taken = new Set<string>();
  const fresh = (base: string): string => {
    let name = base;
    while (taken.has(name) || wanted.has(name) || unusable.has(name)) name += "_";
    taken.add(name);
    return name;
  };
  const names = new Map<Declaration, Names>();
  const claim = (declaration: Declaration, isFunction: boolean): void => {
    const [{ name }, tag] = [declaration, tags.get(declaration)];
    // A module that exports a function `then` is taken for a promise.
    const isBarred = unexportable.has(name) || (name === "then" && isFunction) || (tag && exported.has(name));
    const given = taken.has(name) || isBarred ? fresh(tag ? `${tag}_${name}` : `${name}_`) : name;
    taken.add(given);
    names.set(declaration, { exported: given, local: unusable.has(given) ? fresh(given) : given });
  };
  for (const declaration of first) claim(declaration, macros.has(declaration));
  const helpers = new Map<string, string>();
  const helper = (name: string): string => helpers.get(name) ?? (helpers.set(name, fresh(name)).get(name) as string);
  for (const name of ownExports) helper(name);
  for (const name of exported) wanted.add(name);
  if (exportsFunctions) for (const declaration of functions) claim(declaration, true);
  for (const declaration of [...(exportsFunctions ? [] : functions), ...inlines, ...variables])
    names.set(declaration, { exported: undefined, local: fresh(declaration.name) });
  return { names, helper };
}

/** A tuple type whose labels are the names of parameters. */
export const labelsText = (names: readonly string[]): string =>
  `[${names.map((name, index) => `${unusable.has(name) ? `${name}_` : name || `arg${index}`}: 0`).join(", ")}]`;
