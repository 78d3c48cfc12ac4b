import type { Description, Type } from "@offsetof/layout-core/types/model";

/** The types that must exist before a type can be made. What a pointer points to is looked up later. */
export function heldBy(type: Description): readonly Type[] {
  if ("win32" in type) return [];
  if ("members" in type) return type.members.map((member) => member.type);
  if (type.kind === "fn") return [...type.args, type.returns];
  // Only rules make these, and of types that are complete.
  if (type.kind === "pointer") return [type.to()];
  // An enum's integer, or an interface's base.
  if ("base" in type) return type.base ? [type.base] : [];
  return "element" in type ? [type.element] : "type" in type ? [type.type] : [];
}

/** Whether a type leads to no record or function, so that no pointer to it can be part of a cycle. */
export function isLeaf(given: Type): boolean {
  const type = given as Description;
  if (type.kind === "address" || type.kind === "handle") return !type.to || isLeaf(type.to());
  return (!("members" in type) || type.complex === true) && type.kind !== "fn" && heldBy(type).every(isLeaf);
}

/** All that `roots` lead to, each after those that it holds. What is only pointed to comes soon after. */
export function inDependencyOrder(roots: readonly Type[]): Type[] {
  const ordered = new Set<Type>();
  for (const root of roots) {
    const pending = [root];
    const visit = (type: Type): void => {
      if (ordered.has(type)) return;
      const description = type as Description;
      for (const part of heldBy(description)) visit(part);
      const to = "to" in description ? description.to?.() : undefined;
      if (to && isLeaf(to)) visit(to);
      else if (to) pending.push(to);
      ordered.add(type);
    };
    for (const type of pending) visit(type);
  }
  return [...ordered];
}
