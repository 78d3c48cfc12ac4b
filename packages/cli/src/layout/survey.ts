// Lays a type out on several targets, and groups those that agree. The result is what `--json` prints.
import { layoutOf, type MemberLayout, type Target, type TargetName, type Type } from "@offsetof/layout-core";
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { declarationOf } from "./declaration.ts";

export interface SurveyedMember extends MemberLayout {
  readonly declaration: string;
  /** Its place, its size or its inner layout differs between the groups, or one of them lacks it. */
  readonly moves: boolean;
}

/** Bits that no member has: between members, or after the last. */
export interface Hole {
  readonly bitOffset: number;
  readonly bitWidth: number;
}

export interface Group {
  readonly targets: TargetName[];
  readonly size: number;
  readonly align: number;
  readonly members: readonly SurveyedMember[];
  readonly holes: readonly Hole[];
}

export interface Survey {
  /** The name that the type is exported under. */
  readonly name: string;
  /** Such as `struct POINT`. */
  readonly type: string;
  readonly layouts: readonly Group[];
  readonly refused: readonly { readonly target: TargetName; readonly error: string }[];
}

/** The bits that a member takes. */
export const widthOf = ({ size, bitWidth }: MemberLayout): number => bitWidth ?? size * 8;

function holesIn(size: number, members: readonly MemberLayout[]): Hole[] {
  const holes: Hole[] = [];
  let end = 0;
  const skipTo = (start: number): void => {
    if (start > end) holes.push({ bitOffset: end, bitWidth: start - end });
  };
  for (const member of members.toSorted((a, b) => a.bitOffset - b.bitOffset)) {
    skipTo(member.bitOffset);
    end = Math.max(end, member.bitOffset + widthOf(member));
  }
  skipTo(size * 8);
  return holes;
}

const innerIds = new Map<string, number>();

/** A number that two types share if all that lies inside them lies alike. */
const innerIdOf: (type: Type, target: Target) => number = cachedPerTarget((type: Type, target) => {
  const stored = storageOf(type, target);
  const inside =
    "members" in stored ? placesIn(stored, target) : "element" in stored && innerIdOf(stored.element, target);
  const key = JSON.stringify([extentOf(type, target).size, inside]);
  if (!innerIds.has(key)) innerIds.set(key, innerIds.size);
  return innerIds.get(key) as number;
});

function fieldsIn(type: Type, target: Target): ReturnType<typeof fieldsOf> {
  const stored = storageOf(type, target);
  return "members" in stored ? fieldsOf(stored, target) : [];
}

/** For each member, a text that changes when the member moves. */
function placesIn(type: Type, target: Target): string[] {
  return fieldsIn(type, target).map(
    ({ member, bitOffset }) => `${member.name} ${bitOffset} ${member.bits ?? `#${innerIdOf(member.type, target)}`}`,
  );
}

interface Variant {
  readonly type: Type;
  readonly target: Target;
  readonly targets: TargetName[];
}

function groupsOf(variants: readonly Variant[]): Group[] {
  const counts = new Map<string, number>();
  for (const place of variants.flatMap(({ type, target }) => placesIn(type, target))) {
    counts.set(place, (counts.get(place) ?? 0) + 1);
  }
  return variants.map(({ type, target, targets }) => {
    const { size, align, members } = layoutOf(type, target);
    const [fields, places] = [fieldsIn(type, target), placesIn(type, target)];
    const surveyed = members.map((member, at) => ({
      ...member,
      declaration: declarationOf(fields[at]?.member.type as Type, member.name, target),
      moves: counts.get(places[at] as string) !== variants.length,
    }));
    const holes = "members" in storageOf(type, target) ? holesIn(size, members) : [];
    return { targets, size, align, members: surveyed, holes };
  });
}

/** Surveys one type. `typeOn` gives undefined for a target that does not have it. */
export function survey(name: string, typeOn: (target: Target) => Type | undefined, targets: readonly Target[]): Survey {
  const variants = new Map<string, Variant>();
  const refused: Survey["refused"][number][] = [];
  for (const target of targets) {
    try {
      const type = typeOn(target);
      if (!type) throw new Error(`${name} on ${target.name}: it is not declared`);
      const key = `${layoutOf(type, target).align} ${innerIdOf(type, target)}`;
      if (!variants.has(key)) variants.set(key, { type, target, targets: [] });
      variants.get(key)?.targets.push(target.name);
    } catch (error) {
      refused.push({ target: target.name, error: error instanceof Error ? error.message : String(error) });
    }
  }
  const [first] = variants.values();
  const type = first ? declarationOf(first.type, "", first.target) : name;
  return { name, type, layouts: groupsOf([...variants.values()]), refused };
}
