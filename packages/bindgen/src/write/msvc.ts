// A module from MinGW's headers serves Node on Windows, which counts as MSVC's, except where the two compilers differ.
import { layoutOf, type Target, type Type, targetOf } from "@offsetof/layout-core";
import type { Description } from "@offsetof/layout-core/types/model";
import { heldBy, inDependencyOrder } from "../model/order.ts";

function shapeOn(type: Description, target: Target): string {
  try {
    const { size, align, members } = layoutOf(type, target);
    // MSVC's enums are all signed.
    const isLarge = type.kind === "enum" && !type.base && Object.values(type.values).some((it) => it >= 2 ** 31);
    return `${size} ${align} ${members.map(({ bitOffset }) => bitOffset)} ${isLarge && target.name}`;
  } catch {
    return "none";
  }
}

/** Those of the types that `roots` lead to which hold, or point to, something that MSVC lays out differently. */
export function differingUnderMsvc(roots: readonly Type[]): Set<Type> {
  const [mingw, msvc] = [targetOf("x86_64-windows-gnu"), targetOf("x86_64-windows-msvc")];
  const all = inDependencyOrder(roots) as Description[];
  const users = new Map<Type, Type[]>(all.map((type) => [type, []]));
  for (const type of all) {
    const to = "to" in type ? type.to?.() : undefined;
    for (const part of [...heldBy(type), ...(to ? [to] : [])]) users.get(part)?.push(type);
  }
  const differing = new Set<Type>(all.filter((type) => shapeOn(type, mingw) !== shapeOn(type, msvc)));
  for (const type of differing) for (const user of users.get(type) ?? []) differing.add(user);
  return differing;
}
