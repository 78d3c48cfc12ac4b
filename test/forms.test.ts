import { constants } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, run, runtimes } from "./support/processes.ts";

test.for(Object.keys(runtimes))("on %s, each form of generated call does what the careful call does", (name) => {
  const { differences, made, refused, generated, parameters } = JSON.parse(
    run(runtimes[name], [join(root, "test/fixtures/forms.mjs")]),
  );
  expect(differences.slice(0, 5)).toEqual([]);
  expect(Math.min(made, refused)).toBeGreaterThan(2000);
  // Two forms for each outermost signature, and three for each nested one.
  expect(generated).toBeGreaterThan(parameters * 4.5);
});

test.for(Object.keys(runtimes))("on %s, a getter or a conversion in the middle of a call misleads no form", (name) => {
  const libc = process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6";
  const { taken, freedLater, errors, depth } = JSON.parse(
    run(runtimes[name], [join(root, "test/fixtures/user-code.mjs"), libc]),
  );
  const outcomes = {
    shrunk: "RangeError: args[1] too short",
    "shrunk, but long enough": 16,
    detached: "TypeError: args[1] detached",
    freed: "Error: args[1] after free",
  };
  for (const [how, outcome] of Object.entries(outcomes)) {
    for (const by of ["conversion", "getter"]) expect(taken[`${how}, by a ${by}`], how).toEqual([outcome, outcome]);
  }
  // The careful call holds the Block before it reads the next argument. Generated code does not, and so must refuse.
  expect(freedLater).toEqual([16, "Error: args[0] after free"]);
  const { ENOENT } = constants.errno;
  expect([errors, depth]).toEqual([[ENOENT, ENOENT, ENOENT], 60]);
});
