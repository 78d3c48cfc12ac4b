import { formOf } from "./bytes.ts";
import type { Holder } from "./codec.ts";
import { hiddenIn } from "./hidden.ts";
import { isHolder } from "./holders.ts";

/** A shallow copy of a record or an array, without a union's getters. Undefined for any other value. */
function shallowCopy(value: unknown): Holder | undefined {
  if (Array.isArray(value) || formOf(value)) return (value as unknown[]).slice() as unknown as Holder;
  if (!isHolder(value)) return undefined;
  const lazy = hiddenIn(value).flatMap((hidden) => (hidden.hasChanged ? hidden.keys : []));
  return Object.fromEntries(Object.keys(value).flatMap((key) => (lazy.includes(key) ? [] : [[key, value[key]]])));
}

function isSame(now: Holder, before: Holder): boolean {
  if (Array.isArray(now) || formOf(now)) {
    return (
      now.length === before.length &&
      (now as unknown as unknown[]).every((item, index) => Object.is(item, before[index]))
    );
  }
  const keys = Object.keys(now);
  return keys.length === Object.keys(before).length && keys.every((key) => Object.is(now[key], before[key]));
}

/** How a value that was handed to a user looked, so that their changes can be told later. It uses no recursion. */
export class Snapshot {
  readonly #before = new Map<unknown, Holder>();

  constructor(root: unknown) {
    const found = new Set([root]);
    for (const value of found) {
      const copy = shallowCopy(value);
      if (!copy) continue;
      this.#before.set(value, copy);
      if (!formOf(copy)) for (const part of Object.values(copy)) if (typeof part === "object") found.add(part);
    }
  }

  /** The members or elements that an object of the value had. */
  before(part: unknown): Holder | undefined {
    return this.#before.get(part);
  }

  /** Whether a part of the value, or anything in it, has changed. */
  hasChanged(part: unknown): boolean {
    const found = new Set([part]);
    for (const value of found) {
      const before = this.#before.get(value);
      if (!before) continue;
      if (!isSame(shallowCopy(value) as Holder, before)) return true;
      if (hiddenIn(value as object).some((union) => union.hasChanged?.())) return true;
      if (!formOf(before)) for (const inner of Object.values(before)) if (typeof inner === "object") found.add(inner);
    }
    return false;
  }
}
