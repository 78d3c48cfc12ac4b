// Where `offsetof layout` gets its types from.
import type { Target, Type } from "@offsetof/layout-core";
import { isType } from "@offsetof/layout-core/types/define";
import { type HeaderFlags, headerOptions } from "../header-flags.ts";
import { loadModule } from "../load-module.ts";

/** The types of a file on one target, by the names that it exports them under. */
export type TypesOn = (target: Target) => ReadonlyMap<string, Type>;

/** Opens the FILE of the command. In a header, the type that is `wanted` may also come from one that it includes. */
export async function openTypes(
  file: string,
  wanted: string | undefined,
  targets: readonly Target[],
  flags: HeaderFlags,
): Promise<TypesOn> {
  if (/\.(?:h|hh|hpp|inc|c|i)>?$/i.test(file)) {
    const { loadClang } = await import("@offsetof/bindgen");
    const { headerTypes } = await import("./header-types.ts");
    const only = wanted === undefined ? [] : [wanted];
    return headerTypes(await loadClang(flags.libclang), { ...headerOptions([file], flags), only }, targets);
  }
  const exported = Object.entries(await loadModule(file));
  const types = new Map(exported.filter((entry): entry is [string, Type] => isType(entry[1])));
  return () => types;
}
