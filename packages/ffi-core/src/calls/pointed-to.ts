// After a call, each Block and each record that C updated keeps the things that C has left it pointing into.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { fieldsOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { peel } from "@offsetof/layout-core/types/resolve";
import { holdingsOf } from "../memory/holdings.ts";
import { type Finder, finderOf, type Thing, withParts } from "../memory/owner.ts";
import type { Scope } from "../memory/scope.ts";
import { recordThings, thingsBehind } from "../pointers/needs.ts";
import { leadsTo } from "../pointers/ownership.ts";
import { isOutput, isResultParameter, type Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";

/** Visits each raw address in a value, with the object that has it as a member or an element. */
type Walk = (value: unknown, holder: object, visit: (holder: object, address: bigint | undefined) => void) => void;

const walkAddress: Walk = (value, holder, visit) => visit(holder, typeof value === "bigint" ? value : undefined);

/** Null for a type without raw addresses. A union needs no walk, since its copy keeps all that the call was lent. */
const walkOf: (type: Type, target: Target) => Walk | null = cachedPerTarget((given: Type, target): Walk | null => {
  const type = peel(given, target, ["typedef", "owned"]);
  if (type.kind === "address") return walkAddress;
  if (type.kind === "pointer") return type.deferred ? null : walkOf(type.to(), target);
  if (type.kind === "array") {
    const walk = walkOf(type.element, target);
    return (
      walk &&
      ((value, _holder, visit) => {
        if (Array.isArray(value)) for (const element of value) walk(element, value, visit);
      })
    );
  }
  if (type.kind !== "struct") return null;
  const isInUnion = type.members.some(
    ({ anonymous, type }) => anonymous && peel(type, target, ["typedef"]).kind === "union",
  );
  const members = (isInUnion ? type.members : fieldsOf(type, target).map(({ member }) => member)).flatMap((member) => {
    const walk = member.anonymous ? null : walkOf(member.type, target);
    return walk ? { name: member.name, walk } : [];
  });
  if (members.length === 0) return null;
  return (value, _holder, visit) => {
    if (isHolder(value)) for (const { name, walk } of members) walk(value[name], value, visit);
  };
});

/** An output, or a result that is a record, in which C may leave a raw address. */
export interface Updated {
  readonly parameter: Parameter;
  readonly walk: Walk;
  readonly isBoxed: boolean;
}

/** What the calls of a signature can leave behind. */
export interface Leavings {
  readonly updated: readonly Updated[];
  /** It makes a handle or a span, which keeps all that was lent, or it gives a handle away to the others. */
  readonly hasDependents: boolean;
}

const leavings = new WeakMap<Prepared, Leavings>();

export function leavingsOf(signature: Prepared): Leavings {
  let known = leavings.get(signature);
  if (known) return known;
  const { params, result, linker } = signature;
  const outputs = params.filter(isOutput);
  const types = [...outputs.map(({ pointee }) => pointee.type), ...(result?.codec.pointers ? [result.type] : [])];
  const updated = [...outputs, ...(result ? [result] : [])].flatMap((parameter) => {
    const walk = walkOf(isOutput(parameter) ? parameter.pointee.type : parameter.type, linker.target);
    const isBoxed = isOutput(parameter) && !parameter.pointee.holder && !isResultParameter(parameter);
    return walk && (isBoxed || walk !== walkAddress) ? { parameter, walk, isBoxed } : [];
  });
  const hasDependents = types.some((type) =>
    leadsTo(type, linker.target, (it) => it.kind === "handle" || (it.kind === "pointer" && it.isSpan === true)),
  );
  const givesAway = params.some(
    ({ codec, type }) => codec.release && leadsTo(type, linker.target, ({ kind }) => kind === "handle"),
  );
  known = { updated, hasDependents: hasDependents || givesAway };
  leavings.set(signature, known);
  return known;
}

/** A call's arguments that are objects, and whatever was lent inside them. */
export function lentIn(scope: Scope | undefined, args: readonly unknown[]): unknown[] {
  const lent = scope?.lent ?? [];
  const others = args.filter((arg) => typeof arg === "object" && arg !== null && !lent.includes(arg));
  return lent.length === 0 ? others : [...lent, ...others];
}

export function keepInBlocks(lent: readonly unknown[]): void {
  if (lent.length < 2) return;
  let things: Thing[] | undefined;
  let find: Finder | undefined;
  for (const value of lent) {
    const holdings = holdingsOf(value);
    if (!holdings) continue;
    things ??= thingsBehind(lent);
    find ??= finderOf(things);
    holdings.takeOver(things, find);
  }
}

/** A record, a box or an array that has raw addresses in it. */
interface Pointing {
  readonly root: unknown;
  readonly walk: Walk;
  readonly isBoxed?: boolean;
}

/** Has each object of some values keep those of `things` that its addresses lie in, or of the things that it had. */
function keepIn(values: readonly Pointing[], things: readonly Thing[]): void {
  const addressesOf = new Map<object, bigint[]>();
  for (const { root, walk, isBoxed } of values) {
    if (!isHolder(root) && !Array.isArray(root)) continue;
    // The outermost object keeps them all as well, so that a call can tell from it alone that there is work to do.
    const all: bigint[] = [];
    addressesOf.set(root, all);
    walk(isBoxed ? Reflect.get(root, "value") : root, root, (holder, address) => {
      const own = addressesOf.get(holder) ?? [];
      addressesOf.set(holder, own);
      if (address === undefined) return;
      all.push(address);
      if (holder !== root) own.push(address);
    });
  }
  // C may have moved a pointer from one record to another.
  const earlier = [...addressesOf.keys()].flatMap((holder) => recordThings.get(holder) ?? []);
  const find = finderOf([...new Map([...earlier, ...things].map((thing) => [thing.value ?? thing, thing])).values()]);
  for (const [holder, addresses] of addressesOf) {
    const kept = new Set<Thing>();
    for (const address of addresses) find(Number(address), (thing) => kept.add(thing));
    if (kept.size > 0) recordThings.set(holder, [...withParts(kept, find)]);
    else recordThings.delete(holder);
  }
}

/** `value` is what the call returns. */
export function keepInRecords(
  updated: readonly Updated[],
  scope: Scope | undefined,
  args: readonly unknown[],
  value: unknown,
): void {
  const things = thingsBehind(lentIn(scope, args));
  if (things.length === 0) return;
  keepIn(
    updated.map(({ parameter: { argument }, ...rest }) => ({ ...rest, root: argument < 0 ? value : args[argument] })),
    things,
  );
}
