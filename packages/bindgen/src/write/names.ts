// C's names as a module's. C has a namespace for tags and other reserved words, so some must give way.
import type { Type } from "@offsetof/layout-core";
import type { Bindings, Constant } from "../model.ts";

/** What a module cannot or should not declare: keywords, TypeScript's own types, and what tools take for granted. */
const unusable = new Set(
  [
    "await break case catch class const continue debugger default delete do else enum export extends false finally",
    "for function if implements import in instanceof interface let new null package private protected public return",
    "static super switch this throw true try typeof var void while with yield arguments eval undefined NaN Infinity",
    "any bigint boolean never number object string symbol unknown as keyof infer readonly unique type intrinsic",
    "globalThis Object Promise Symbol require exports module __dirname __filename c functions signatures",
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

/** Names for every constant and type. A tag that meets another name gets its keyword in front: `struct_stat`. */
export function namesOf({ constants, types, names }: Bindings): Map<Constant | Type, Names> {
  const all = [
    ...types.map((type) => ({ owner: type, name: "", tag: undefined, ...names.get(type) })),
    ...constants.map((constant) => ({ owner: constant, name: constant.name, tag: undefined })),
  ];
  const wanted = new Set(all.map(({ name }) => name));
  const taken = new Set<string>();
  const fresh = (base: string): string => {
    let name = base;
    while (taken.has(name) || wanted.has(name)) name += "_";
    taken.add(name);
    return name;
  };
  const result = new Map<Constant | Type, Names>();
  for (const { owner, name, tag } of [...all.filter((it) => !it.tag), ...all.filter((it) => it.tag)]) {
    const exported = taken.has(name) || unexportable.has(name) ? fresh(tag ? `${tag}_${name}` : name) : name;
    taken.add(exported);
    result.set(owner, { exported, local: unusable.has(exported) ? fresh(exported) : exported });
  }
  return result;
}
