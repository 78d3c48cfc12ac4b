// A count that is left out is filled in. Reading C's output into the same object then stores a count there, which the
// user never gave, so that count goes on following its array.
import { within } from "../fault.ts";
import type { Holder, PointerScope } from "./codec.ts";
import { type CountMember, type CountValues, impliedBy, impliedCount, storeCount } from "./count-members.ts";

/** The count that we stored in an object, and how long its longest array was then. */
interface Filled {
  readonly value: unknown;
  readonly length: number;
}

/** By the object, and then by the count's name, since one object may pass for several types. */
const filled = new WeakMap<Holder, Map<string, Filled>>();

const longest = ({ counted }: CountMember, parts: readonly unknown[]): number =>
  Math.max(...counted.map((member, nth) => Number(impliedBy(member, parts[nth]) ?? 0)));

function filledIn({ field }: CountMember, holder: Holder, given: unknown): Filled | undefined {
  const found = filled.get(holder)?.get(field.name);
  return found?.value === given ? found : undefined;
}

/** Writes a count or a tag: the object's own, or else the one that its other members call for. */
export function writeCount(
  count: CountMember,
  bytes: DataView,
  at: number,
  holder: Holder,
  { given, parts }: CountValues,
  scope: PointerScope,
): void {
  const ours = given === undefined ? undefined : filledIn(count, holder, given);
  if (given === undefined || (ours && ours.length !== longest(count, parts))) {
    const implied = impliedCount(count, parts);
    if (implied !== undefined) storeCount(count, bytes, at, implied);
    return;
  }
  try {
    count.field.codec.write(bytes, at + count.field.offset, given, scope);
  } catch (error) {
    throw within(error, count.field.step);
  }
}

/** Whether an object's count follows its arrays. Ask before the object is read into. */
export function isFollowing(count: CountMember, holder: Holder, { given, parts }: CountValues): boolean {
  if (count.isTag) return false;
  if (given === undefined) return parts.some((part) => part !== undefined);
  if (filledIn(count, holder, given)) return true;
  filled.get(holder)?.delete(count.field.name);
  return false;
}

/** Remembers that the count which has just been read into an object is not the user's. */
export function keepFollowing(count: CountMember, holder: Holder, parts: readonly unknown[]): void {
  const { name } = count.field;
  const counts = filled.get(holder) ?? new Map<string, Filled>();
  filled.set(holder, counts.set(name, { value: holder[name], length: longest(count, parts) }));
}
