// The chain between reading and selecting. Defaults and rules state facts, and lowering turns facts into types.

import { findComInterfaces } from "./defaults/com-interfaces.ts";
import { warnOfDisputedCalls } from "./defaults/disputed-calls.ts";
import { useWindowsTypes } from "./defaults/windows-types.ts";
import { lowerCharacters } from "./lower/characters.ts";
import { typeForwardingMacros } from "./lower/forwarding.ts";
import { lowerFunctionPointers } from "./lower/function-pointers.ts";
import { lowerInitializers } from "./lower/initializers.ts";
import { lowerKept } from "./lower/kept.ts";
import { lowerSlots } from "./lower/slots.ts";
import { lowerTrailingArrays } from "./lower/trailing-arrays.ts";
import { leaveUndecidedText } from "./lower/undecided-text.ts";
import { lowerWin32Owners } from "./lower/win32-owners.ts";
import type { Bindings, Pass } from "./model/bindings.ts";
import { applyRules } from "./rules/index.ts";
import type { RuleSet } from "./rules/rule.ts";

const defaults: readonly Pass[] = [
  // What holds with no rule.
  warnOfDisputedCalls,
  useWindowsTypes,
  findComInterfaces,
];

const lowering: readonly Pass[] = [
  // Each needs the types that the one before it made.
  leaveUndecidedText,
  lowerTrailingArrays,
  lowerCharacters,
  lowerWin32Owners,
  lowerSlots,
  lowerKept,
  typeForwardingMacros,
  lowerInitializers,
  lowerFunctionPointers,
];

/** Takes the bindings of each target through the chain. A rule is wrong only if it fits no target. */
export function runPasses(all: readonly Bindings[], rules: RuleSet): void {
  for (const bindings of all) for (const pass of defaults) pass(bindings);
  applyRules(all, rules);
  for (const bindings of all) for (const pass of lowering) pass(bindings);
}
