// What plain and tagged unions share: the members, of which a value has exactly one.
import { Fault } from "../fault.ts";
import { zero } from "./bytes.ts";
import type { Access, Holder, Lifted } from "./codec.ts";
import { expectHolder, listKeys, memberOf, readingInto, refuseUnknownKeys } from "./holders.ts";
import type { Slot } from "./slots.ts";

/** The one arm that a holder has a value for, if any. */
export function armIn(arms: readonly Slot[], holder: Holder): Slot | undefined {
  const has = (key: string): boolean => memberOf(holder, key) !== undefined;
  // A getter could follow a pointer, so the count is settled by the keys alone where that is possible.
  const candidates = arms.filter(({ keys }) =>
    keys.some((key) => Object.getOwnPropertyDescriptor(holder, key)?.get || has(key)),
  );
  if (candidates.length <= 1) return candidates[0];
  throw new Fault(
    `a union is written with exactly one member, got ${listKeys(candidates.flatMap(({ keys }) => keys))}`,
  );
}

/** A union as a value of its own, given how it is an anonymous member. */
export function standingAlone(lifted: Lifted, size: number): Access {
  const known = new Set(lifted.keys);
  return {
    write(bytes, at, value, space, linked) {
      const holder = expectHolder(value);
      zero(bytes, at, size);
      refuseUnknownKeys(holder, known);
      const isComplete = lifted.fill(bytes, at, holder, space, linked);
      if (!isComplete && known.size > 0 && lifted.keys.every((key) => memberOf(holder, key) === undefined)) {
        throw new Fault(`a union is written with exactly one member, got none of ${listKeys(known)}`);
      }
    },
    ...readingInto(lifted),
  };
}
