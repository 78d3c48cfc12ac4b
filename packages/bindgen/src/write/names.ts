// C's names as a module's. C has a namespace for tags and other reserved words, so some must give way.
import type { Type } from "@offsetof/layout-core";
import type { ComputingMacro, Constant, Initializer } from "../model/bindings.ts";
import type { Selected } from "../select.ts";

/** What a module cannot or should not declare: keywords, TypeScript's own types, and what tools take for granted. */
export const unusable = new Set(
  [
    "await break case catch class const continue debugger default delete do else enum export extends false finally",
    "for function if implements import in instanceof interface let new null package private protected public return",
    "static super switch this throw true try typeof var void while with yield arguments eval undefined NaN Infinity",
    "any bigint boolean never number object string symbol unknown as keyof infer readonly unique type intrinsic",
    "globalThis Object Promise Symbol require exports module __dirname __filename c functions signatures",
    "Error Number Uint8Array Parameters URL",
  ].flatMap((line) => line.split(" ")),
);
/** What a module cannot export either. */
const unexportable = new Set(["functions", "default", "__proto__", "__esModule"]);

export interface Names {
  /** What users import. */
  readonly exported: string;
  /** What the module itself calls it. */
  readonly local: string;
}

export type Owner = Type | Constant | ComputingMacro | Initializer;

export interface Naming {
  readonly names: ReadonlyMap<Owner, Names>;
  /** The name of something of the module's own, such as `variables`. It gives way to the header's names. */
  helper(name: string): string;
}

/** Names for all that is exported. A tag that meets another name gets its keyword in front: `struct_stat`. */
export function namingOf({ constants, types, names, macros, initializers, fromParts }: Selected): Naming {
  const named = (owner: Exclude<Owner, Type>) => ({ owner, name: owner.name, tag: undefined });
  const declared = [
    ...types.map((type) => ({ owner: type, name: "", tag: undefined, ...names.get(type) })),
    ...constants.map(named),
  ];
  const tagsLast = (all: typeof declared): typeof declared => [
    ...all.filter((it) => !it.tag),
    ...all.filter((it) => it.tag),
  ];
  const isPart = ({ owner }: { owner: Owner }): boolean => fromParts.has(owner as Type);
  // What the named headers declare keeps its name, whatever else comes along.
  const all = [
    ...tagsLast(declared.filter((it) => !isPart(it))),
    ...tagsLast(declared.filter(isPart)),
    ...[...macros, ...initializers].map(named),
  ];
  const wanted = new Set(all.map(({ name }) => name));
  const taken = new Set<string>();
  const fresh = (base: string): string => {
    let name = base;
    while (taken.has(name) || wanted.has(name)) name += "_";
    taken.add(name);
    return name;
  };
  const result = new Map<Owner, Names>();
  for (const { owner, name, tag } of all) {
    // A module that exports a function `then` is taken for a promise.
    const isBarred = unexportable.has(name) || (name === "then" && "definition" in owner);
    const exported = taken.has(name) || isBarred ? fresh(tag ? `${tag}_${name}` : name) : name;
    taken.add(exported);
    result.set(owner, { exported, local: unusable.has(exported) ? fresh(exported) : exported });
  }
  const helpers = new Map<string, string>();
  const helper = (name: string): string => helpers.get(name) ?? (helpers.set(name, fresh(name)).get(name) as string);
  return { names: result, helper };
}
