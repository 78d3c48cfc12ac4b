// A module that `offsetof import` wrote may describe several targets. Only one of them is compared at a time.
import { servedBy } from "@offsetof/layout-core/target-table";
import type { Target, TargetName } from "@offsetof/layout-core/targets";
import { isType } from "@offsetof/layout-core/types/define";
import { resolve } from "@offsetof/layout-core/types/resolve";
import { type ImportedView, importedKey } from "@offsetof/layout-core/types/signatures";

const viewOf = (module: object): ImportedView | undefined =>
  (module as { functions?: { [importedKey]?: ImportedView } }).functions?.[importedKey];

/** The targets of a module that was imported for several. */
export function severalTargetsOf(module: object): readonly TargetName[] | undefined {
  const targets = viewOf(module)?.targets;
  return targets && targets.length > 1 ? targets : undefined;
}

function exists(value: unknown, target: Target): boolean {
  try {
    if (isType(value)) resolve(value, target);
    return true;
  } catch {
    return false;
  }
}

/** What a module exports on a target. */
export function moduleOn(module: object, target: Target): object {
  const several = severalTargetsOf(module);
  if (several && !servedBy(several).includes(target.name))
    throw new Error(`the module was imported for ${several.join(", ")}, and not for ${target.name}`);
  const exports = viewOf(module)?.on(module, target);
  return exports ? Object.fromEntries(Object.entries(exports).filter(([, it]) => exists(it, target))) : module;
}
