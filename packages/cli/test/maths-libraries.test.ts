// Complex numbers and long doubles in libraries that others wrote: their headers are imported, verified and called.
import assert from "node:assert";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { expect, test } from "vitest";
import { needs } from "../../../test/support/needs.ts";
import { emptyFolder, root, runtimes } from "../../../test/support/processes.ts";

const { path, write, run } = emptyFolder();
mkdirSync(join(path, "node_modules"));
symlinkSync(root, join(path, "node_modules/offsetof"), "junction");
const offsetof = (...args) => run(runtimes.node, [join(root, "dist/cli.mjs"), ...args]);

/** Imports and verifies what `only` selects from some headers, and gives the lines on what was skipped. */
function imported(name, headers, only) {
  write(`${name}.h`, headers.map((header) => `#include <${header}>\n`).join(""));
  offsetof("import", `${name}.h`, "--only", only, "-o", `${name}.mjs`);
  offsetof("verify", `${name}.mjs`, "--header", `${name}.h`);
  return readFileSync(join(path, `${name}.mjs`), "utf8").match(/^\/\/ - .*/gm) ?? [];
}

function expectOnBoth(program, expected) {
  write("program.mjs", `import { dlopen } from "offsetof";\n${program}`);
  for (const runtime of Object.values(runtimes)) expect(JSON.parse(run(runtime, ["program.mjs"]))).toEqual(expected);
}

const near = (re, im) => ({ re: expect.closeTo(re, 14), im: expect.closeTo(im, 14) });

test.runIf(process.platform === "linux")(
  "complex.h and math.h import whole, and give right answers",
  { timeout: 120_000 },
  async (context) => {
    await needs(context, loadClang);
    const skipped = imported("maths", ["complex.h", "math.h", "stdlib.h"], "*");
    expect(skipped.filter((line) => !/^.. - (macro|variable) |static|__float128/.test(line))).toEqual([]);
    expectOnBoth(
      `import { functions } from "./maths.mjs";
    const only = (...names) => Object.fromEntries(names.map((name) => [name, functions[name]]));
    const { cexp, csqrtf, cpowl, cabsl, fmal, strtold } = {
      ...dlopen("libm.so.6", only("cexp", "csqrtf", "cpowl", "cabsl", "fmal")).symbols,
      ...dlopen("libc.so.6", only("strtold")).symbols,
    };
    console.log(JSON.stringify([
      cexp({ re: 1, im: Math.PI / 2 }), csqrtf({ re: -4, im: 0 }), cpowl({ re: 0, im: 1 }, { re: 0, im: 1 }),
      cabsl({ re: 3, im: 4 }), fmal(0.5, 3, 1), strtold("0.1", null), strtold("1e4000", null) === Infinity,
    ]));`,
      [near(0, Math.E), { re: 0, im: 2 }, near(Math.exp(-Math.PI / 2), 0), 5, 2.5, 0.1, true],
    );
  },
);

test.runIf(process.platform === "linux")(
  "GSL computes with C's complex numbers",
  { timeout: 120_000 },
  async (context) => {
    await needs(context, () => {
      assert(existsSync("/usr/include/gsl/gsl_complex_math.h"), "GSL's headers are not installed");
      return loadClang();
    });
    // After complex.h, gsl_complex is C's own type for GCC, and a struct of an array for clang.
    expect(imported("gsl", ["complex.h", "gsl/gsl_complex_math.h"], "gsl_complex_*")).toEqual([]);
    expectOnBoth(
      `import { functions } from "./gsl.mjs";
      const { gsl_complex_mul, gsl_complex_polar } = dlopen("libgsl.so", functions).symbols;
      const { re, im } = gsl_complex_polar(2, Math.PI / 6);
      console.log(JSON.stringify([gsl_complex_mul({ re: 1, im: 2 }, { re: 3, im: 4 }), { re, im }]));`,
      [{ re: -5, im: 10 }, near(Math.sqrt(3), 1)],
    );
  },
);
