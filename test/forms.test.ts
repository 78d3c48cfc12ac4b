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
