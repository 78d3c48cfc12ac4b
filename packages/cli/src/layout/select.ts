// Which targets and which types the command was asked for.
import { type Target, type Type, targetOf, targets } from "@offsetof/layout-core";
import { nameOf, resolve, storageOf } from "@offsetof/layout-core/types/resolve";
import type { TypesOn } from "./input.ts";

/** The targets that `--target` names: each a name, an alias, `all`, or a list with commas. */
export function selectTargets(given: readonly string[] | undefined): Target[] {
  const names = given?.flatMap((list) => list.split(",")) ?? [undefined];
  return [...new Set(names.flatMap((name) => (name === "all" ? targets : targetOf(name?.trim()))))];
}

/** A question about a type that cannot be decided on a target is left for the survey to report. */
function holds(question: () => boolean): boolean {
  try {
    return question();
  } catch {
    return false;
  }
}

function isIncomplete(type: Type, target: Target): boolean {
  const stored = storageOf(type, target);
  return (
    stored.kind === "void" || stored.kind === "opaque" || ("length" in stored && typeof stored.length !== "number")
  );
}

/** The exports to show: the one that is wanted, by export or else by C name, or all that have a size. */
export function selectNames(file: string, typesOn: TypesOn, on: readonly Target[], wanted?: string): string[] {
  const namesWhere = (test: (name: string, type: Type, target: Target) => boolean): string[] => [
    ...new Set(
      on.flatMap((target) => [...typesOn(target)].flatMap(([name, type]) => (test(name, type, target) ? name : []))),
    ),
  ];
  const sized = namesWhere((_, type, target) => !holds(() => isIncomplete(type, target)));
  if (wanted === undefined) {
    if (sized.length > 0) return sized;
    throw new Error(`${file} has no type with a size: export one, as in export const Point = c.struct(...)`);
  }
  if (namesWhere((name) => name === wanted).length > 0) return [wanted];
  const tag = wanted.replace(/^(?:struct|union|enum) /, "");
  const byTag = namesWhere((_, type, target) =>
    holds(() => "name" in resolve(type, target) && nameOf(type, target) === tag),
  );
  if (byTag.length > 0) return byTag;

  const similar = sized.filter((name) => name.toLowerCase().includes(tag.toLowerCase()));
  const offered = similar.length > 0 ? similar : sized;
  const list = `${offered.slice(0, 20).join(", ") || "none"}${offered.length > 20 ? ", …" : ""}`;
  throw new Error(`${file} has no type ${JSON.stringify(wanted)}: it has ${list}`);
}
