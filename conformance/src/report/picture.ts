// What a report needs to draw a type's bytes.
import type { Target, Type } from "@offsetof/layout-core";
import { sizeOf } from "@offsetof/layout-core";
import { nameOf } from "@offsetof/layout-core/types/resolve";
import { partsOf } from "../parts.ts";
import type { Picture } from "./model.ts";

/** A type's innermost members, with paths that start at `root`. Throws if the type has no layout on the target. */
export function pictureOf(type: Type, target: Target, root: string = nameOf(type, target)): Picture {
  const size = sizeOf(type, target);
  const innermost = partsOf(type, target, root).filter(({ opened }) => !opened);
  return { size, members: innermost.map(({ path, bitOffset, bitSize }) => ({ path, bitOffset, bitSize })) };
}
