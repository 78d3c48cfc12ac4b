// "offsetof/verify": the check as one line of a test.
import { show } from "@offsetof/layout-core/show";
import { expectOptions, type Rule, rules } from "@offsetof/layout-core/types/define";
import { checkModule, type VerifyOptions } from "./check.ts";
import { counted } from "./cures.ts";
import type { Finding, Mismatch, Verification } from "./findings.ts";

export type { Finding, Mismatch, Verification, VerifyOptions };

function linesOf({ reason, mismatches = [] }: Finding, target: string): string[] {
  const told = mismatches.map(
    ({ path, check, expected, actual, cure }) =>
      `${path} on ${target}: ${check}: ${actual} in TypeScript, ${expected} in C\n  ${cure}`,
  );
  return reason === undefined ? told : [...told, reason];
}

/** The module and the header disagree. The message lists every mismatch. */
export class VerifyError extends Error {
  readonly mismatches: readonly Mismatch[];

  constructor({ results, target, compiler }: Verification) {
    const failed = results.filter(({ status }) => status === "failed");
    const title = `${failed.length} of ${counted(results.length, "definition")} failed against the header (${compiler})`;
    super([title, ...failed.flatMap((finding) => linesOf(finding, target))].join("\n"));
    this.name = "VerifyError";
    this.mismatches = failed.flatMap(({ mismatches = [] }) => mismatches);
  }
}

const texts: Rule = ["an array of strings", (value) => Array.isArray(value) && value.every(rules.text[1])];
const oneOrMore: Rule = ["a string or an array of them", (value) => texts[1]([value].flat())];
const optionRules: Record<keyof VerifyOptions, Rule> = {
  header: oneOrMore,
  includeDirs: texts,
  defines: texts,
  pkgConfig: oneOrMore,
  target: ["a target", () => true],
  cc: rules.text,
};

/**
 * Has the C compiler check a module's exported types, constants and `functions` against a header. Throws a
 * {@link VerifyError} if any differ, and a plain `Error` if it cannot check or finds nothing to check.
 */
export function verify(module: object, options: VerifyOptions): Verification {
  if (typeof module !== "object" || module === null || module instanceof Promise) {
    throw new TypeError(`verify: expected a module's exports, as from "import * as", got ${show(module)}`);
  }
  expectOptions(options, optionRules, "verify");
  const verification = checkModule(module, options);
  if (verification.results.some(({ status }) => status === "failed")) throw new VerifyError(verification);
  return verification;
}
