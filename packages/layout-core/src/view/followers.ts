// The `$member(index)` methods of a record's view, each of which follows a `c.pointer`.
import { Fault, located } from "../fault.ts";
import { show } from "../show.ts";
import type { Target } from "../targets.ts";
import type { Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import type { Anchor } from "./anchor.ts";

/**
 * How views follow a pointer, which only ffi-core can do. `view` gives a live view of `pointer[index]`, and `read` a copy.
 * `from` is the memory that held the pointer. Both throw a `Fault`.
 */
export interface Behind {
  view(type: Type, target: Target, pointer: unknown, index: number, from: Anchor): unknown;
  read(type: Type, target: Target, pointer: unknown, index: number, from: Anchor): unknown;
}

/** Gives `member[index]` from the member's value. */
export type Follower = (value: unknown, index: number, from: Anchor, path: string) => unknown;

/** What a `c.pointer` points to. It is a function, since the type may not be defined yet. */
function typedPointee(type: Type, target: Target): (() => Type) | undefined {
  const it = peel(type, target, ["typedef"]);
  return it.kind === "address" && it.typed ? it.to : undefined;
}

const hasView = (type: Type, target: Target): boolean =>
  ["struct", "union", "array", "bytes"].includes(peel(type, target, ["typedef", "tagged"]).kind);

/** For `T **`: follows the inner pointer too if `T` is a record or an array, and otherwise leaves the value as it is. */
function onward(type: Type, target: Target, behind: Behind): (value: unknown, from: Anchor) => unknown {
  const to = typedPointee(type, target)?.();
  return to && hasView(to, target) ? (pointer, from) => behind.view(to, target, pointer, 0, from) : (value) => value;
}

type Step = (value: unknown, index: number, from: Anchor) => unknown;

function pointerStep(to: Type, target: Target, behind: Behind): Step {
  if (hasView(to, target)) return (pointer, index, from) => behind.view(to, target, pointer, index, from);
  const next = onward(to, target, behind);
  return (pointer, index, from) => next(behind.read(to, target, pointer, index, from), from);
}

function arrayStep(element: Type, target: Target, behind: Behind): Step {
  const next = onward(element, target, behind);
  return (value, index, from) => {
    const pointers = value as unknown[];
    if (Number.isInteger(index) && index >= 0 && index < pointers.length) return next(pointers.at(index), from);
    throw new Fault(`it has ${pointers.length} elements, so ${show(index)} is no index`, RangeError);
  };
}

/** The follower of a member that is a `c.pointer` or an array of them. */
export function followerOf(type: Type, target: Target, behind: Behind): Follower | undefined {
  const it = peel(type, target, ["typedef"]);
  const to = typedPointee(it.kind === "array" ? it.element : it, target);
  if (!to) return undefined;
  let step: Step | undefined;
  return (value, index, from, path) => {
    try {
      step ??= it.kind === "array" ? arrayStep(it.element, target, behind) : pointerStep(to(), target, behind);
      return step(value, index, from);
    } catch (error) {
      throw located(error, `${path}[${String(index)}]`);
    }
  };
}

function refuse(): never {
  throw new Fault("plain bytes have nothing behind a pointer");
}

/** For bytes that belong to no process. */
export const nothingBehind: Behind = { view: refuse, read: refuse };
