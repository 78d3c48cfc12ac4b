// Who put a count in a struct's value. A count that the user gave may be less than its array. One that we put there
// must not go stale: if we worked it out it follows the array, and if C wrote it the array may not outgrow it.
import { Fault, within } from "../fault.ts";
import type { Holder, Linked, PointerScope } from "./codec.ts";
import { type CountMember, impliedBy, impliedCount, nowhere, storeCount, storedCount } from "./count-members.ts";
import { memberOf } from "./holders.ts";

interface Origin {
  readonly by: "us" | "C";
  readonly count: number;
  /** What the arrays called for when the count was put there. */
  readonly implied: number;
}

/** By the count's name, and then by the struct's value. */
const origins = new Map<string, WeakMap<Holder, Origin>>();

function originsOf({ slot }: CountMember): WeakMap<Holder, Origin> {
  if (!origins.has(slot.name)) origins.set(slot.name, new WeakMap());
  return origins.get(slot.name) as WeakMap<Holder, Origin>;
}

/** A tag that is stale is refused when its union is written, so only counts are looked after. */
export const isTag = ({ counted }: CountMember): boolean => counted.some(({ codec }) => codec.dependence?.isTag);

const longest = ({ counted }: CountMember, holder: Holder): number =>
  counted.reduce((most, slot) => Math.max(most, Number(impliedBy(slot, holder) ?? 0)), 0);

/** What a count that we put in a holder must be now. */
function refreshed(count: CountMember, holder: Holder, origin: Origin, needed = longest(count, holder)): Linked {
  if (origin.by === "us") {
    // Text that C has shortened leaves room to spare, which the next call should have too.
    const stays = needed === origin.implied || (origin.implied < origin.count && needed <= origin.count);
    return stays ? origin.count : (impliedCount(count, holder) ?? 0);
  }
  if (needed <= origin.count) return origin.count;
  const { name, step } = count.slot;
  const reason = `it was read as ${origin.count}, and what it counts has grown to ${needed}: set ${name}, or delete it to have it counted`;
  throw within(new Fault(reason, RangeError), step);
}

/**
 * Writes a count or a tag as the holder has it, or as its other members call for. `members` has the holder's members
 * where they have been read already, since a getter must run only once.
 */
export function writeCount(
  count: CountMember,
  bytes: DataView,
  at: number,
  holder: Holder,
  members: Holder,
  scope: PointerScope,
): void {
  const { slot } = count;
  const given = memberOf(members, slot.name);
  if (given === undefined) {
    const implied = impliedCount(count, members);
    if (implied !== undefined) storeCount(count, bytes, at, implied);
    return;
  }
  try {
    slot.codec.write(bytes, at + slot.offset, given, scope);
  } catch (error) {
    throw within(error, slot.step);
  }
  const origin = originsOf(count).get(holder);
  if (origin && origin.count === Number(storedCount(count, bytes, at))) {
    const now = refreshed(count, members, origin) as number;
    if (now !== origin.count) storeCount(count, bytes, at, now);
  } else scope.noteGivenCount?.(bytes, at + slot.offset);
}

/** A count as a holder had it before it was read into. */
export interface CountBefore {
  /** What C was given, if the holder could have been written at all. */
  readonly count: number | undefined;
  /** Undefined for the user. */
  readonly by: Origin["by"] | undefined;
  /** What its arrays called for. */
  readonly needed: number | undefined;
}

const unread: CountBefore = { count: undefined, by: "C", needed: undefined };
const spare = new DataView(new ArrayBuffer(32));

export function countBefore(count: CountMember, holder: Holder, members: Holder): CountBefore | undefined {
  if (isTag(count)) return undefined;
  const given = memberOf(members, count.slot.name);
  if (given === undefined && count.counted.every(({ name }) => memberOf(members, name) === undefined)) return unread;
  try {
    const needed = longest(count, members);
    if (given === undefined) return { count: Number(impliedCount(count, members) ?? 0), by: "us", needed };
    count.slot.codec.write(spare, 0, given, nowhere);
    const stored = Number(storedCount(count, spare, -count.slot.offset));
    const origin = originsOf(count).get(holder);
    if (origin?.count !== stored) return { count: stored, by: undefined, needed };
    return { count: Number(refreshed(count, members, origin, needed)), by: origin.by, needed };
  } catch {
    // What an out parameter held before the call need not be a value.
    return unread;
  }
}

/** Notes where the count that has just been read into a holder came from. */
export function noteCount(count: CountMember, holder: Holder, members: Holder, before: CountBefore, now: number): void {
  const isByC = before.by === "C" || (before.needed === before.count && before.count !== now);
  const by = before.by === "us" ? "us" : isByC ? "C" : undefined;
  // What the program has added during the call is not counted yet.
  const most = before.count === now ? (before.needed as number) : Infinity;
  const implied = before.count === undefined ? now : Math.min(longest(count, members), most);
  // Memory that was lent in place stays longer than its count, and that is room.
  if (by === "us" || (by === "C" && implied <= now)) originsOf(count).set(holder, { by, count: now, implied });
  else originsOf(count).delete(holder);
}
