// "offsetof/verify": the check as one line of a test.
import { show } from "@offsetof/layout-core/show";
import { targetOf } from "@offsetof/layout-core/targets";
import { expectOptions, type Rule, rules } from "@offsetof/layout-core/types/define";
import { checkModule, type VerifyOptions } from "./check.ts";
import { counted } from "./cures.ts";
import type { Finding, Mismatch, Verification } from "./findings.ts";
import { severalTargetsOf } from "./imported.ts";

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
const byTarget = ([expected, test]: Rule): Rule => [
  `${expected}, or an object with that for each target`,
  (value) => test(value) || (value instanceof Object && !Array.isArray(value) && Object.values(value).every(test)),
];
const optionRules: Record<keyof VerifyOptions, Rule> = {
  header: oneOrMore,
  includeDirs: byTarget(texts),
  defines: byTarget(texts),
  sysroot: byTarget(rules.text),
  cflags: oneOrMore,
  pkgConfig: oneOrMore,
  target: ["a target", () => true],
  cc: rules.text,
};

/**
 * Has the C compiler check a module's exported types, constants and `functions` against a header. Throws a
 * {@link VerifyError} if any differ, and a plain `Error` if it cannot check or finds nothing to check.
 *
 * A module that was imported for several targets is checked on each, unless `target` names one. The result is then
 * that of this machine, or else of the first.
 *
 * A type is found by its own name as a typedef, then as a tag, then by the name of its export. `"struct name"` asks for
 * the tag. Types and signatures inside other exported objects are checked too, if the header has them.
 *
 * Types are compared by their bytes, and a `c.convert` counts as the type that it stores. These pass too:
 * - `c.address`, or a pointer to an opaque type whose name C lacks, for any pointer, and any pointer for C's `void *`.
 *   `const` matters only in that it rules out `c.out`.
 * - A pointer to a struct that starts with the one that C asks for, and any socket address for `struct sockaddr *`.
 * - `c.bytes(n)` for a record of `n` bytes, unless that changes how a value is passed. Behind a pointer, bytes pass for
 *   any data, unless they are too few or their count would be taken for elements.
 * - An integer for an enum, or the reverse, if every constant reads the same, and one integer for `LARGE_INTEGER`.
 * - A member that the header defines as a macro, such as `st_mtime`.
 * - A type that has no name in C, if it was compared as a member or a parameter.
 *
 * The module may leave out a union's member, a flexible array, padding (`__pad0`, `reserved`), and any member of a
 * record with an explicit `size` or `offset`. Each gets a note in the result, as does a declaration that the header
 * shows to only one of GCC and clang.
 */
export function verify(module: object, options: VerifyOptions): Verification {
  if (typeof module !== "object" || module === null || module instanceof Promise) {
    throw new TypeError(`verify: expected a module's exports, as from "import * as", got ${show(module)}`);
  }
  expectOptions(options, optionRules, "verify");
  const targets = (options.target === undefined && severalTargetsOf(module)) || [options.target];
  const all = targets.map((target) => checkModule(module, { ...options, target }));
  const failed = all.find(({ results }) => results.some(({ status }) => status === "failed"));
  if (failed) throw new VerifyError(failed);
  return all.find(({ target }) => target === targetOf().name) ?? (all[0] as Verification);
}
