// Who put a count in a struct's value. A count that the user gave may be less than its array. One that we put there
// must not go stale: if we worked it out it follows the array, and if C wrote it the array may not outgrow it.
import { Fault, within } from "../fault.ts";
import { type Holder, type Linked, nowhere, type PointerScope } from "./codec.ts";
import {
  type CountMember,
  type CountValues,
  impliedBy,
  impliedCount,
  storeCount,
  storedCount,
} from "./count-members.ts";
import { type CountNote, carrying, noteOn, setNote } from "./count-notes.ts";
import type { Slot } from "./slots.ts";

type Parts = CountValues["parts"];

const neededBy = ({ counted }: CountMember, parts: Parts, nth: number): number =>
  Number(impliedBy(counted[nth] as Slot, parts[nth]) ?? 0);

function longest(count: CountMember, parts: Parts): number {
  let most = 0;
  for (let nth = 0; nth < parts.length; nth++) most = Math.max(most, neededBy(count, parts, nth));
  return most;
}

function comesFirst({ slot, counted }: CountMember, holder: Holder): boolean {
  for (const key in holder) {
    if (key === slot.name) return true;
    if (key === counted[0]?.name) break;
  }
  return false;
}

const isList = (value: unknown): value is object => Array.isArray(value) || ArrayBuffer.isView(value);

function outgrown({ slot: { name, step } }: CountMember, was: number, needed: number): unknown {
  const cure = `set ${name}, or delete it to have it counted. To keep it, pass copies of the struct and the array`;
  return within(
    new Fault(`it was read as ${was}, and what it counts has grown to ${needed}: ${cure}`, RangeError),
    step,
  );
}

/** What a count that we put in a holder must be now. */
function refreshed(count: CountMember, parts: Parts, origin: CountNote, needed = longest(count, parts)): Linked {
  if (origin.by === "us") {
    // Text that C has shortened leaves room to spare, which the next call should have too.
    const stays = needed === origin.implied || (origin.implied < origin.count && needed <= origin.count);
    return stays ? origin.count : (impliedCount(count, parts) ?? 0);
  }
  if (needed <= origin.count) return origin.count;
  throw outgrown(count, origin.count, needed);
}

/**
 * A count that seems given may have been copied along with its array, as by `{ ...list }`, and only the array can tell.
 * Otherwise an array that is longer is noted, for replaced.ts.
 */
function checkGiven(count: CountMember, holder: Holder, parts: Parts, given: number): void {
  for (let nth = 0; nth < parts.length; nth++) {
    const array = parts[nth];
    if (!isList(array)) continue;
    const note = noteOn(array, count);
    const needed = neededBy(count, parts, nth);
    const isAsNoted = note?.count === given;
    if (!(needed > given)) {
      if (note && (!isAsNoted || note.by === "user")) setNote(array, count, undefined);
    } else if (!isAsNoted || note.by !== "user" || note.member !== count) {
      const hasGrown = isAsNoted && note.by !== "user" && needed > note.implied;
      if (hasGrown && note.isFirst === comesFirst(count, holder)) throw outgrown(count, given, needed);
      setNote(array, count, { member: count, by: "user", count: given, implied: needed, isFirst: false });
      carrying.isNeeded = true;
    }
  }
}

/** For arrays that are written whole. */
function forgetGiven(count: CountMember, parts: Parts): void {
  for (const array of parts) {
    if (isList(array) && noteOn(array, count)?.by === "user") setNote(array, count, undefined);
  }
}

/** Writes a count or a tag as the holder has it, or as its other members call for. */
export function writeCount(
  count: CountMember,
  bytes: DataView,
  at: number,
  holder: Holder,
  { given, parts }: CountValues,
  scope: PointerScope,
): void {
  const { slot } = count;
  if (given === undefined) {
    const implied = impliedCount(count, parts);
    if (implied !== undefined) storeCount(count, bytes, at, implied);
    if (carrying.isNeeded) forgetGiven(count, parts);
    return;
  }
  try {
    slot.codec.write(bytes, at + slot.offset, given, scope);
  } catch (error) {
    throw within(error, slot.step);
  }
  // A tag that is stale is refused when its union is written.
  if (count.isTag) return;
  const stored = Number(storedCount(count, bytes, at));
  const origin = noteOn(holder, count);
  if (origin?.count === stored) {
    const now = refreshed(count, parts, origin) as number;
    if (now !== stored) storeCount(count, bytes, at, now);
    if (carrying.isNeeded) forgetGiven(count, parts);
  } else {
    checkGiven(count, holder, parts, stored);
    scope.noteGivenCount?.(bytes, at + slot.offset);
  }
}

/** A count as a holder had it before it was read into. */
export interface CountBefore {
  /** What C was given, if the holder could have been written at all. */
  readonly count: number | undefined;
  readonly by: CountNote["by"];
  /** What its arrays called for. */
  readonly needed: number | undefined;
}

const unread: CountBefore = { count: undefined, by: "C", needed: undefined };
const spare = new DataView(new ArrayBuffer(32));

/** The integer that C would get for a count's value. */
function asStored(count: CountMember, given: unknown): number {
  const { codec, offset } = count.slot;
  if (codec.shape && Number.isInteger(given)) return given as number;
  codec.write(spare, 0, given, nowhere);
  return Number(storedCount(count, spare, -offset));
}

export function countBefore(
  count: CountMember,
  holder: Holder,
  { given, parts }: CountValues,
): CountBefore | undefined {
  if (count.isTag) return undefined;
  if (given === undefined && parts.every((part) => part === undefined)) return unread;
  try {
    const needed = longest(count, parts);
    if (given === undefined) return { count: Number(impliedCount(count, parts) ?? 0), by: "us", needed };
    const stored = asStored(count, given);
    const origin = noteOn(holder, count);
    if (origin?.count !== stored) return { count: stored, by: "user", needed };
    return { count: Number(refreshed(count, parts, origin, needed)), by: origin.by, needed };
  } catch {
    // What an out parameter held before the call need not be a value.
    return unread;
  }
}

/** Notes where the count that has just been read into a holder came from. */
export function noteCount(count: CountMember, holder: Holder, parts: Parts, before: CountBefore, now: number): void {
  const isByC = before.by === "C" || (before.needed === before.count && before.count !== now);
  const by = before.by === "us" ? "us" : isByC ? "C" : "user";
  const old = noteOn(holder, count);
  let note: CountNote | undefined;
  if (by !== "user") {
    // What the program has added during the call is not counted yet.
    const most = before.count === now ? (before.needed as number) : Infinity;
    const implied = before.count === undefined ? now : Math.min(longest(count, parts), most);
    if (old?.by === by && old.count === now && old.implied === implied) note = old;
    // Memory that was lent in place stays longer than its count, and that is room.
    else if (by === "us" || implied <= now)
      note = { member: count, by, count: now, implied, isFirst: comesFirst(count, holder) };
  }
  if (note !== old) setNote(holder, count, note);
  if (!note && before.count === now) return;
  for (const array of parts) {
    if (isList(array) && noteOn(array, count) !== note) setNote(array, count, note);
  }
  if (carrying.isNeeded) carrying.reads++;
}
