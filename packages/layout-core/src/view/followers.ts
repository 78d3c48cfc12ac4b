// The `$member(index)` methods of a record's view, each of which follows a `c.pointer`.
import { Fault, located } from "../fault.ts";
import { show } from "../show.ts";
import type { Target } from "../targets.ts";
import type { Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";

/** How views reach the memory behind a pointer. Each gives `pointer[index]`, or throws a `Fault`. */
export interface Behind {
  view(type: Type, target: Target, pointer: unknown, index: number): unknown;
  read(type: Type, target: Target, pointer: unknown, index: number): unknown;
}

/** Gives `member[index]` from the member's value. */
export type Follower = (value: unknown, index: number, path: string) => unknown;

/** What a `c.pointer` points to. It is a function, since the type may not be defined yet. */
function typedPointee(type: Type, target: Target): (() => Type) | undefined {
  const it = peel(type, target, ["typedef"]);
  return it.kind === "address" && it.typed ? it.to : undefined;
}

const hasView = (type: Type, target: Target): boolean =>
  ["struct", "union", "array", "bytes"].includes(peel(type, target, ["typedef", "tagged"]).kind);

/** A pointer that was itself reached by indexing is followed too, if a record or an array lies behind it. */
function onward(type: Type, target: Target, behind: Behind): (value: unknown) => unknown {
  const to = typedPointee(type, target)?.();
  return to && hasView(to, target) ? (pointer) => behind.view(to, target, pointer, 0) : (value) => value;
}

type Step = (value: unknown, index: number) => unknown;

function pointerStep(to: Type, target: Target, behind: Behind): Step {
  if (hasView(to, target)) return (pointer, index) => behind.view(to, target, pointer, index);
  const next = onward(to, target, behind);
  return (pointer, index) => next(behind.read(to, target, pointer, index));
}

function arrayStep(element: Type, target: Target, behind: Behind): Step {
  const next = onward(element, target, behind);
  return (value, index) => {
    const pointers = value as unknown[];
    if (Number.isInteger(index) && index >= 0 && index < pointers.length) return next(pointers.at(index));
    throw new Fault(`it has ${pointers.length} elements, so ${show(index)} is no index`, RangeError);
  };
}

/** The follower of a member that is a `c.pointer` or an array of them. */
export function followerOf(type: Type, target: Target, behind: Behind): Follower | undefined {
  const it = peel(type, target, ["typedef"]);
  const to = typedPointee(it.kind === "array" ? it.element : it, target);
  if (!to) return undefined;
  let step: Step | undefined;
  return (value, index, path) => {
    try {
      step ??= it.kind === "array" ? arrayStep(it.element, target, behind) : pointerStep(to(), target, behind);
      return step(value, index);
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
