// Whether an async call can reach one of the runtime's buffers, which are freed when their worker ends.
import { isBuffer } from "@offsetof/layout-core/codec/bytes";
import { holdingsOf } from "../memory/holdings.ts";
import { blockBehind, keeper } from "../memory/loan.ts";
import type { Thing } from "../memory/owner.ts";
import type { Scope } from "../memory/scope.ts";
import type { Keeper } from "../memory/store.ts";
import { Claim } from "../pointers/claims.ts";
import { NativeHandle } from "../pointers/handles.ts";
import { recordThings } from "../pointers/needs.ts";

/** Looking further would slow each call, so a call that reaches more things than this is taken to reach a buffer. */
const MOST_THINGS = 4096;

const valuesOf = (things: readonly Thing[] = []): unknown[] => things.map(({ value }) => value);

/** What a Block, a handle or a record keeps for C. */
function keptBy(value: object): unknown[] {
  const claim = value instanceof Claim ? value : NativeHandle.claimOf(value);
  if (claim) return [...claim.needs, ...valuesOf(claim.store?.things)];
  const store = (value as { [keeper]?: Keeper })[keeper]?.store;
  return [...valuesOf(holdingsOf(value)?.things ?? recordThings.get(value)), ...valuesOf(store?.things)];
}

export function reachesBuffer(scope: Scope): boolean {
  const library = scope.callee?.library as Keeper | undefined;
  const reached = new Set([...(scope.lent ?? []), ...valuesOf(scope.things), ...valuesOf(library?.store?.things)]);
  for (const value of reached) {
    if (typeof value !== "object" || value === null) continue;
    // A Block's own array lies on C's heap.
    const owner = isBuffer(value) ? blockBehind(value) : value;
    if (!owner || reached.size > MOST_THINGS) return true;
    for (const kept of keptBy(owner)) reached.add(kept);
  }
  return false;
}
