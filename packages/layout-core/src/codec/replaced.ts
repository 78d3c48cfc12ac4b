// A converted value and a union's member are replaced when they are read back, not updated. Their new arrays get the
// elements that the old ones had past a count which the user gave.
import { formOf } from "./bytes.ts";
import type { Holder } from "./codec.ts";
import { notesOn, setNote } from "./count-notes.ts";
import { withRest } from "./rest.ts";

/** An object's own members, as far as they can be read without running a getter. */
export function storedMembers(object: object): Holder {
  const members: Holder = Object.create(null);
  for (const key of Object.keys(object)) members[key] = Object.getOwnPropertyDescriptor(object, key)?.value;
  return members;
}

const isObject = (value: unknown): value is Holder => typeof value === "object" && value !== null;

/** Gives `parent[key]` the rest of `old`, if it was read with the count that `old` was written with. */
function carry(old: object, parent: Holder, key: string, now: object): void {
  for (const read of notesOn(now)) {
    const { member, count } = read;
    const given = notesOn(old).find((note) => note.by === "user" && note.member === member && note.count === count);
    if (!given || read.by === "user") continue;
    const whole = withRest(old, now, Boolean(member.counted[0]?.codec.dependence?.element)) as object;
    if (!Reflect.set(parent, key, whole)) return;
    setNote(whole, member, given);
    setNote(parent, member, undefined);
  }
}

/** `now`, with the rest of each array that `old` has in the same place. It uses no recursion. */
export function carryRests(old: unknown, now: unknown): unknown {
  const root: Holder = { value: now };
  const pairs = new Map<Holder, Holder>([[root, { value: old }]]);
  for (const [to, from] of pairs) {
    const before = storedMembers(from);
    for (const [key, part] of Object.entries(storedMembers(to))) {
      const was = before[key];
      if (!isObject(part) || !isObject(was) || part === was || pairs.has(part)) continue;
      if (Array.isArray(part) || formOf(part)) carry(was, to, key, part);
      const whole = to[key] as Holder;
      if (Array.isArray(whole) ? whole.some(isObject) : !formOf(whole)) pairs.set(whole, was);
    }
  }
  return root.value;
}
