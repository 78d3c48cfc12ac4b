// Finds the things behind a call's arguments, which the handles and records that the call produces may need.
import { isBuffer } from "@offsetof/layout-core/codec/bytes";
import { holdingsOf } from "../memory/holdings.ts";
import { isLendable, thingOf } from "../memory/loan.ts";
import type { Thing } from "../memory/owner.ts";

/** What each record, box or array keeps: the things that its addresses lie in. The collector is what releases them. */
export const recordThings: WeakMap<object, readonly Thing[]> = new WeakMap();

/** A Block or a record passes on only the latest of its things, up to this many. More would make each call slow. */
const MOST_PASSED_ON = 64;

/** The things that C could reach through some values: each of them, and all that a Block or a record among them keeps. */
export function thingsBehind(values: readonly unknown[]): Thing[] {
  const things: Thing[] = [];
  for (const value of values) {
    if (typeof value !== "object" || value === null) continue;
    const thing = isLendable(value) || isBuffer(value) ? thingOf(value) : undefined;
    if (thing) things.push(thing);
    const kept = thing ? holdingsOf(thing.value)?.things : recordThings.get(value);
    if (kept) things.push(...kept.slice(-MOST_PASSED_ON));
  }
  return things;
}

/** Whether only a reference keeps a thing from being collected. */
export const isCollectable = ({ kind }: Thing): boolean => kind === "buffer" || kind === "handle";
