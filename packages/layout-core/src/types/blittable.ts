import { cachedPerTarget } from "../cache.ts";
import { extentOf } from "../layout/extent.ts";
import { ask } from "../layout/queries.ts";
import { scalarOf } from "../layout/scalars.ts";
import type { Target, TargetLike } from "../targets.ts";
import type { Type } from "./model.ts";
import { peel } from "./resolve.ts";

const blittable: (type: Type, target: Target) => boolean = cachedPerTarget((given: Type, target) => {
  const type = peel(given, target, ["typedef", "tagged"]);
  switch (type.kind) {
    case "scalar":
    case "enum": {
      const scalar = scalarOf(type, target);
      if (scalar?.swapped) return false;
      return scalar?.class === "integer" || (scalar?.class === "float" && scalar.size <= 8);
    }
    case "address":
    case "bytes":
      return true;
    case "converted":
      return type.keepsBits && blittable(type.type, target);
    case "array":
      return blittable(type.element, target);
    case "struct":
    case "union":
      return type.members.every((member) => blittable(member.type, target));
    default:
      return false;
  }
});

/**
 * Whether a type's bytes are its whole value, with nothing to convert or to point at: integers, `float`, `double`,
 * addresses, and arrays and records of those. As in .NET, booleans and text are not.
 */
export function isBlittable(type: Type, target?: TargetLike): boolean {
  return ask(type, target, (on) => {
    extentOf(type, on);
    return blittable(type, on);
  });
}
