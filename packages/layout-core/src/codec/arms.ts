// What plain and tagged unions share. A union's members are called its arms, and a value that is written has exactly one.
import { Fault } from "../fault.ts";
import { zero } from "./bytes.ts";
import type { Access, Field, Holder, Lifted } from "./codec.ts";
import { expectHolder, listKeys, memberOf, readingInto, refuseUnknownKeys } from "./holders.ts";

/** The one arm that a holder has a value for, if any. */
export function armIn(arms: readonly Field[], holder: Holder): Field | undefined {
  const has = (key: string): boolean => memberOf(holder, key) !== undefined;
  // A getter could follow a pointer that is not in use, so it counts as present and is not run.
  const candidates = arms.filter(({ keys }) =>
    keys.some((key) => Object.getOwnPropertyDescriptor(holder, key)?.get || has(key)),
  );
  if (candidates.length <= 1) return candidates[0];
  throw new Fault(
    `a union is written with exactly one member, got ${listKeys(candidates.flatMap(({ keys }) => keys))}`,
  );
}

/** The access for a union that is an object of its own, made from its access as an anonymous member. */
export function standingAlone(lifted: Lifted, size: number): Access {
  const known = new Set(lifted.keys);
  return {
    write(bytes, at, value, scope, linked) {
      const holder = expectHolder(value);
      zero(bytes, at, size);
      refuseUnknownKeys(holder, known);
      const isComplete = lifted.fill(bytes, at, holder, scope, linked);
      if (!isComplete && known.size > 0 && lifted.keys.every((key) => memberOf(holder, key) === undefined)) {
        throw new Fault(`a union is written with exactly one member, got none of ${listKeys(known)}`);
      }
    },
    ...readingInto(lifted),
  };
}
