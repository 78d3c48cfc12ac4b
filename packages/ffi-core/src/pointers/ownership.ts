// Memory that changes hands.
import { attemptEach, Fault } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import type { Allocator, Type } from "@offsetof/layout-core/types/model";
import { type Resolved, resolve } from "@offsetof/layout-core/types/resolve";
import { expectAddress } from "../memory/foreign.ts";
import type { Scope } from "../memory/scope.ts";
import { outOfMemory } from "../system/heap.ts";

/** Memory that C will own. If the call is never made, it is freed again. */
export function allocateForC(allocator: Allocator, size: number, align: number, scope: Scope): number {
  if (!allocator.alloc) throw new Fault("its allocator has no alloc, so this memory can only come from C");
  const address = allocator.alloc(Math.max(size, 1));
  if (address === null || address === 0n) throw outOfMemory(size);
  if (typeof address !== "bigint")
    throw new Fault(`its allocator must give an address as a bigint, and gave ${show(address)}`);
  scope.unlessDelivered(() => allocator.free(address));
  if (address % BigInt(align) !== 0n)
    throw new Fault(`its allocator gave memory that is not aligned to ${align} bytes`);
  return expectAddress(address);
}

/** True the first time that a scope meets an address, so that nothing is released twice. */
export function isFirstSight(address: number | bigint, scope: Scope): boolean {
  // Apple's tagged pointers use all 64 bits, and a number would round them.
  const exact = Number(address) < 2 ** 53 ? Number(address) : address;
  return exact !== 0 && scope.extras.settle(exact);
}

/** Frees memory that C has handed over, once the scope has read all that it wants. */
export function freeAtEnd(allocator: Allocator, address: number, scope: Scope): void {
  scope.atEnd(() => allocator.free(BigInt(address)));
}

/** Runs `work` before the outermost such call returns, with no recursion, and whichever others fail. */
export function releaseInTurn(scope: Scope, work: () => void): void {
  const { extras } = scope;
  if (extras.releases) {
    extras.releases.push(work);
    return;
  }
  const releases = [work];
  extras.releases = releases;
  try {
    attemptEach(releases, (release) => release());
  } finally {
    extras.releases = undefined;
  }
}

/** A function that makes a new type each time would make the search endless. */
const MOST_TYPES = 2 ** 16;

/** Whether a value of the type may lead, through any pointers, to something `c.owned`. */
export const mayOwn = (root: Type, target: Target): boolean => leadsTo(root, target, ({ kind }) => kind === "owned");

/** Whether a type has a part that passes a test, behind any pointers that are followed. */
export function leadsTo(root: Type, target: Target, test: (type: Resolved) => boolean): boolean {
  const seen = new Set([root]);
  for (const given of seen) {
    if (seen.size > MOST_TYPES) {
      throw new Fault(
        "its pointers lead to ever new types: in c.ptr(() => T), give a T that is already made",
        RangeError,
      );
    }
    const type = resolve(given, target);
    if (test(type)) return true;
    if (type.kind === "pointer") seen.add(type.to());
    else if (type.kind === "array") seen.add(type.element);
    else if ("members" in type) for (const member of type.members) seen.add(member.type);
    else if ("type" in type) seen.add(type.type);
  }
  return false;
}
