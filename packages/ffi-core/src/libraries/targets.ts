// A declaration that was read from one target's headers may be wrong on any other.
import { Fault } from "@offsetof/layout-core/fault";
import { type Target, type TargetLike, targetOf } from "@offsetof/layout-core/targets";

/** Why a declaration that is for these targets cannot be used on `target`. Undefined if it can. */
export function targetFault(names: readonly TargetLike[] | undefined, target: Target): Fault | undefined {
  const own = names?.map((name) => targetOf(name));
  if (!own || own.includes(target)) return undefined;
  const sibling = own.find(({ arch, os }) => arch === target.arch && os === target.os);
  const cure = sibling
    ? `Their compilers differ on it: open the library with { target: "${sibling.name}" } if that one built it`
    : `If its header has it there, import the module again with ${target.name} among its targets`;
  return new Fault(
    `it was imported for ${own.map(({ name }) => name).join(", ")}, and not for ${target.name}. ${cure}`,
    Error,
  );
}
