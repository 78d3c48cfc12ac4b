// After a call, each Block and each record that C updated keeps the things that C has left it pointing into.
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { type Holdings, holdingsOf } from "../memory/holdings.ts";
import { type Lendable, loan, plainLoan } from "../memory/loan.ts";
import { type Finder, finderOf, Thing, withParts } from "../memory/owner.ts";
import type { Scope } from "../memory/scope.ts";
import { sharedClaim } from "../pointers/claims.ts";
import { needsOf } from "../pointers/handle-codec.ts";
import { recordThings, thingsBehind } from "../pointers/needs.ts";
import type { Updated, Walk } from "../signatures/leavings.ts";

/** A call's arguments, and whatever was lent inside them. */
export function lentIn(scope: Scope | undefined, args: readonly unknown[]): readonly unknown[] {
  const lent = scope?.lent;
  return lent ? [...lent, ...args.filter((arg) => !lent.includes(arg))] : args;
}

/**
 * Whether a Block need not keep anything of another argument. It may be false just because a quick test cannot tell.
 */
function isDoneWith(holdings: Holdings, value: unknown): boolean {
  const other = holdingsOf(value);
  if (other === holdings || typeof value !== "object" || value === null) return true;
  const lent = (value as Lendable)[loan] ?? plainLoan(value);
  if (!lent) return isHolder(value) && !recordThings.has(value);
  const size = lent.unit === 0 ? lent.size : (value as ArrayBufferView).byteLength;
  return !other?.things.length && holdings.isDoneWith(lent.address, size);
}

/** `lent` has the call's arguments, and whatever was lent inside them. */
export function keepInBlocks(lent: readonly unknown[]): void {
  let things: Thing[] | undefined;
  let find: Finder | undefined;
  for (const value of lent) {
    const holdings = holdingsOf(value);
    if (!holdings) continue;
    if (lent.length > 8 || !lent.every((each) => isDoneWith(holdings, each))) {
      things ??= thingsBehind(lent);
      find ??= finderOf(things);
      holdings.takeOver(things, find);
    }
    const made = holdings.newHandles();
    if (made) keepForNewHandles(holdings, made, lent);
  }
}

/** A handle that C puts in a Block needs the call's other arguments, just as a handle that C returns does. */
function keepForNewHandles(holdings: Holdings, addresses: readonly number[], lent: readonly unknown[]): void {
  const claim = sharedClaim(needsOf(lent.filter((value) => holdingsOf(value) !== holdings)));
  if (claim) holdings.takeOver(addresses.map((address) => new Thing("handle", address, Infinity, claim)));
}

/** Generated code looks a record up only once some record has kept something. */
export const records = { haveKept: false };

/** A record, a box or an array that has raw addresses in it. */
interface Pointing {
  readonly root: unknown;
  readonly walk: Walk;
  readonly isBoxed?: boolean;
}

/** Has each object in `values` keep the things that its addresses lie in, from `things` or from what it kept before. */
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
    records.haveKept ||= kept.size > 0;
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
