// Calls that GCC and clang make differently. They are imported, and may be wrong for a library that the other built.
import type { Prototype, Target } from "@offsetof/layout-core";
import { Fault } from "@offsetof/layout-core/fault";
import { passingDispute } from "@offsetof/toolchain/compiler-disputes";
import type { Bindings } from "../model/bindings.ts";
import { addNote, declaredCallbacks } from "../model/notes.ts";
import { functionsIn } from "../model/places.ts";

function disputeIn(prototype: Prototype, target: Target): string | undefined {
  try {
    return passingDispute(prototype, target);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

export function warnOfDisputedCalls(bindings: Bindings): void {
  const warn = (name: string, prototype: Prototype, commented: { comment?: string }): void => {
    const dispute = disputeIn(prototype, bindings.target);
    if (!dispute) return;
    bindings.warnings.set(name, dispute);
    addNote(commented, `Warning: ${dispute}.`);
  };
  for (const { subject } of functionsIn(bindings)) {
    const { name, parameters, result, variadic } = subject;
    const args = parameters.map(({ type }) => type);
    warn(name, { args, returns: result.type, ...(variadic && { variadic: [] }) }, subject);
  }
  for (const { name, type, commented } of declaredCallbacks(bindings)) warn(name, type as Prototype, commented);
}
