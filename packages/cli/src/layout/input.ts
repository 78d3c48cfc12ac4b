// Where `offsetof layout` gets its types from.
import type { Target, Type } from "@offsetof/layout-core";
import { isType } from "@offsetof/layout-core/types/define";
import { loadModule } from "../load-module.ts";

/** The types of a file on one target, by the names that it exports them under. */
export type TypesOn = (target: Target) => ReadonlyMap<string, Type>;

/** Opens the FILE of the command. */
export async function openTypes(file: string): Promise<TypesOn> {
  const exported = Object.entries(await loadModule(file));
  const types = new Map(exported.filter((entry): entry is [string, Type] => isType(entry[1])));
  return () => types;
}
