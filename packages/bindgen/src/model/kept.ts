// A parameter that C keeps. The passes see a typedef of its type, and the module has `c.kept`.
import { define } from "@offsetof/layout-core/types/define";
import type { Type, TypedefType } from "@offsetof/layout-core/types/model";

export type Keeper = "library" | "result" | "this" | { readonly arg: number };

export function keptType(type: Type, keptBy: Keeper): Type {
  const fields = { kind: "typedef", name: "kept", type, align: undefined, keptBy } as const;
  return define(fields, [type]);
}

export const isKept = (type: Type): type is TypedefType & { readonly keptBy: Keeper } => "keptBy" in type;
