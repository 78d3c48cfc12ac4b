// Verifies a module against a header given as text, with each compiler that is installed.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { targetOf } from "@offsetof/layout-core";
import { describe, it } from "vitest";
import { inTemporaryFolder } from "../../src/compile.ts";
import { checkModule } from "../../src/verify/check.ts";
import { judgeOf } from "../judges.ts";

/** Options for C that MSVC reads in its own way: it has `size_t` built in, and every enum is an `int`. */
export const notForMsvc = targetOf().compiler === "msvc" ? { target: "x86_64-linux-gnu" } : {};

export function check(source, module, options = {}) {
  return inTemporaryFolder((folder) => {
    const header = join(folder, "api.h");
    writeFileSync(header, source);
    return checkModule(module, { header, ...options }).results;
  });
}

/** Each mismatch as "path: check: C's side / the module's side". */
export function lines(results) {
  return results.flatMap(({ mismatches = [], status, reason }) => [
    ...mismatches.map(({ path, check, expected, actual }) => `${path}: ${check}: ${expected} / ${actual}`),
    ...(status === "failed" && reason ? [reason] : []),
  ]);
}

/** The command of a family's compiler for a target, if it is installed. With CI set, it has to be. */
export function commandOf(family, target) {
  const found = judgeOf(target, family);
  return found && [found.command, ...found.args].map((word) => `"${word}"`).join(" ");
}

export function withEachCompiler(title, tests) {
  for (const family of ["gcc", "clang"]) {
    const cc = commandOf(family);
    if (cc)
      describe(`${title}, by ${family}`, () =>
        tests((source, module, more) => check(source, module, { cc, ...more }), cc));
    else it.skip(`${title}, by ${family}: it is not installed`, () => {});
  }
}
