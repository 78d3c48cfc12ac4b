// Makes a failing signature as small as it can be while it still fails.
import type { MemberSketch, RecordSketch, Signature, Sketch } from "./sketch.ts";

const without = <T extends object>(object: T, key: keyof T): T => {
  const { [key]: _, ...rest } = object;
  return rest as T;
};
const withoutEach = <T extends object>(object: T, keys: readonly (keyof T)[]): T[] =>
  keys.filter((key) => object[key] !== undefined).map((key) => without(object, key));

/** The list with a run of items gone, the longest runs first, then with one item made simpler. */
function simplerLists<T>(items: readonly T[], simpler: (item: T) => T[]): T[][] {
  const spliced = (at: number, count: number, ...put: T[]): T[] => [
    ...items.slice(0, at),
    ...put,
    ...items.slice(at + count),
  ];
  const lists: T[][] = [];
  for (let count = items.length; count > 0; count = Math.floor(count / 2)) {
    for (let at = 0; at < items.length; at += count) lists.push(spliced(at, count));
  }
  return [...lists, ...items.flatMap((item, at) => simpler(item).map((one) => spliced(at, 1, one)))];
}

/** Whether a member's type can be a parameter's. */
function standsAlone(sketch: Sketch): boolean {
  if (typeof sketch === "string") return true;
  return sketch.kind === "typedef" ? standsAlone(sketch.type) : sketch.kind !== "array";
}

const isFlexible = ({ type }: MemberSketch): boolean =>
  typeof type === "object" && type.kind === "array" && type.length === undefined;
const isNamed = (member: MemberSketch): boolean => member.bits !== 0 && !member.anonymous && !isFlexible(member);

function simplerMembers(member: MemberSketch): MemberSketch[] {
  if (member.bits !== undefined) return [{ type: member.type }, ...withoutEach(member, ["anonymous"])];
  return [
    ...withoutEach(member, ["align", "packed"]),
    ...simplerTypes(member.type).map((type) => ({ ...member, type })),
  ];
}

function simplerRecords(record: RecordSketch): Sketch[] {
  const { members, explicit } = record;
  const lists = simplerLists(members, explicit ? () => [] : simplerMembers);
  return [
    ...members.map(({ type }) => type).filter(standsAlone),
    ...withoutEach(record, ["pack", "packed", "align", "explicit"]),
    // Not every compiler takes a record without a named member.
    ...lists
      .filter((list) => list.some((each) => isNamed(each) && !each.reserved))
      .map((list) => ({ ...record, members: list })),
  ];
}

function simplerTypes(sketch: Sketch): Sketch[] {
  if (typeof sketch === "string") return sketch === "int" ? [] : ["int"];
  switch (sketch.kind) {
    case "complex":
    case "vector":
    case "bigEndian":
      return ["int", sketch.type];
    case "enum":
      return ["int"];
    case "typedef":
      return [sketch.type, ...simplerTypes(sketch.type).map((type) => ({ ...sketch, type }))];
    case "array": {
      const { length = 0 } = sketch;
      const lengths = length > 1 ? [...new Set([Math.ceil(length / 2), length - 1])] : [];
      // An element may not be aligned to more than its size, which a typedef could be.
      const elements = simplerTypes(sketch.type).filter((type) => typeof type === "string" || type.kind !== "typedef");
      return [
        sketch.type,
        ...lengths.map((shorter) => ({ ...sketch, length: shorter })),
        ...elements.map((type) => ({ ...sketch, type })),
      ];
    }
    default:
      return ["int", ...simplerRecords(sketch)];
  }
}

const weight = (signature: Signature): number => JSON.stringify(signature).length;

/** Every signature that is one step simpler, the smallest first. */
function simplerSignatures(signature: Signature): Signature[] {
  const { args, variadic, returns } = signature;
  // The parameter before a `...` stays.
  const last = variadic ? args.slice(-1) : [];
  const free = args.slice(0, args.length - last.length);
  const all: Signature[] = [
    ...withoutEach(signature, ["variadic", "returns", "nans", "salt", "warmUp"]),
    ...simplerLists(free, simplerTypes).map((list) => ({ ...signature, args: [...list, ...last] })),
    ...(variadic ? [{ ...without(signature, "variadic"), args: [...args, ...variadic] }] : []),
    ...simplerLists(variadic ?? [], simplerTypes).map((list) => ({ ...signature, variadic: list })),
    ...(returns ? simplerTypes(returns) : []).map((type) => ({ ...signature, returns: type })),
  ];
  const distinct = new Map(all.map((each) => [JSON.stringify(each), each]));
  return [...distinct.values()].sort((a, b) => weight(a) - weight(b));
}

/** Candidates are tried in groups, since each try costs a run of the compiler. */
const groupSize = 24;

/** The smallest signature reached from a failing one. `firstFailing` picks one of some candidates that still fails. */
export async function shrink<Failure extends { readonly signature: Signature }>(
  failure: Failure,
  firstFailing: (candidates: readonly Signature[]) => Promise<Failure | undefined>,
): Promise<Failure> {
  let smallest = failure;
  let candidates = simplerSignatures(smallest.signature);
  while (candidates.length > 0) {
    const found = await firstFailing(candidates.splice(0, groupSize));
    if (!found) continue;
    smallest = found;
    candidates = simplerSignatures(smallest.signature);
  }
  return smallest;
}
