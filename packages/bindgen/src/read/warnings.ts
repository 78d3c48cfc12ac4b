// What was imported, and may still be wrong for a library that another compiler built.
import type { Prototype, Target, Type } from "@offsetof/layout-core";
import { Fault } from "@offsetof/layout-core/fault";
import type { Description } from "@offsetof/layout-core/types/model";
import { passingDispute } from "@offsetof/toolchain/compiler-disputes";
import type { Context } from "./context.ts";

function disputeIn(prototype: Prototype, target: Target): string | undefined {
  try {
    return passingDispute(prototype, target);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

/** Notes a call that GCC and clang make differently, and gives the words for its comment. */
export function warnOfCall(name: string, prototype: Prototype, { target, warnings }: Context): string[] {
  const dispute = disputeIn(prototype, target);
  if (dispute) warnings.set(name, dispute);
  return dispute ? [`Warning: ${dispute}.`] : [];
}

/** The same for the function pointer that a typedef, a member or a parameter declares in place. */
export function warnOfCallback(name: string, given: Type, at: Context): string[] {
  const type = given as Description;
  return type.kind === "fn" ? warnOfCall(name, type, at) : [];
}
