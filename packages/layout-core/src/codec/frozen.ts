// A copy that looks like the memory itself is frozen, so that assigning to it throws and is not lost.

import type { Target } from "../targets.ts";
import type { Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import { isHolder, storedIn } from "./holders.ts";

/** Freezes the records and Arrays in a value that was read. What a conversion gave may be shared, and is left alone. */
export function frozen<Value>(root: Value, rootType: Type, target: Target): Value {
  // A list of its own, since a linked list may be too long for recursion.
  const waiting: [unknown, Type][] = [[root, rootType]];
  for (const [value, given] of waiting) {
    if (!isHolder(value) && !Array.isArray(value)) continue;
    const type = peel(given, target, ["typedef", "owned", "tagged"]);
    if (type.kind === "pointer") waiting.push([value, type.to()]);
    else if (type.kind === "array") for (const element of value as unknown[]) waiting.push([element, type.element]);
    else if (type.kind === "struct" || type.kind === "union") {
      // A union's getters may follow a pointer that is not in use.
      for (const { name, anonymous, type: inner } of type.members)
        waiting.push([anonymous ? value : storedIn(value, name), inner]);
    } else if (type.kind !== "chars") continue;
    if (type.kind !== "pointer") Object.freeze(value);
  }
  return root;
}
