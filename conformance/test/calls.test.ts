// The generated call suite can fail, shrinks what fails, and tells our faults from the compilers' disagreements.
import { targetOf } from "@offsetof/layout-core/targets";
import { findCompiler } from "@offsetof/toolchain/compilers";
import { expect, test } from "vitest";
import { needs } from "../../test/support/needs.ts";
import { buildTrials } from "../src/calls/build.ts";
import { generateSignature } from "../src/calls/generate.ts";
import { namedSignatures } from "../src/calls/named.ts";
import { argumentsOf } from "../src/calls/sketch.ts";
import { declarationOf } from "../src/calls/source.ts";
import { callsSuite } from "../src/calls/suite.ts";
import { runLanes } from "../src/run/run-lanes.ts";

const linux = targetOf("x86_64-linux-gnu");

function compilerOf(family, ...flags) {
  if (targetOf() !== linux) throw new Error("it is about System V on Linux");
  const compiler = findCompiler({ prefer: family });
  if (compiler.family !== family) throw new Error(`${family} is not installed`);
  return { ...compiler, args: [...compiler.args, ...flags] };
}

/** Runs just these signatures on Node, and gives their results by name. */
async function resultsOf(signatures, compiler) {
  const prepare = async (context) => ({ trials: await buildTrials(Object.entries(signatures), context) });
  const lane = { name: "node", command: [process.execPath], compiler };
  const { lanes } = await runLanes([lane], { suites: [{ ...callsSuite, prepare }] });
  return Object.fromEntries(lanes[0].results.map((result) => [result.name, result]));
}

test("a library of another ABI fails, and the failure shrinks to a minimal prototype", async (context) => {
  // With this flag, every record comes back through a hidden pointer.
  const compiler = needs(context, () => compilerOf("gcc", "-fpcc-struct-return"));
  const { "three-floats": returned, variadic: unaffected } = namedSignatures(linux);
  const results = await resultsOf({ returned, unaffected }, compiler);
  expect(results.unaffected.status).toBe("passed");
  expect(["failed", "crashed"]).toContain(results.returned.status);
  expect(results.returned.declaration).toBe("typedef struct S0 S0;\nstruct S0 {\n  int m0;\n};\nS0 f(void);");
});

test("where clang disagrees with gcc, C against C shows it, and the case is not called a pass", async (context) => {
  const [, clang] = needs(context, () => [compilerOf("gcc"), compilerOf("clang")]);
  const flexible = { kind: "struct", members: [{ type: "int" }, { type: { kind: "array", type: "int" } }] };
  const { disputed } = await resultsOf({ disputed: { args: [flexible, "int"] } }, clang);
  expect(disputed.status).toBe("not-run");
  expect(disputed.reason).toMatch(/^gcc .* and clang .* disagree: .* a0\.m0 should be 01 02 03 04 .* follows gcc/);
});

test("the default signatures are the same on every run, and have each kind of trouble", () => {
  const signatures = Array.from({ length: 300 }, (_, index) => generateSignature(1, index, linux));
  expect(generateSignature(1, 17, linux)).toEqual(signatures[17]);
  expect(generateSignature(2, 17, linux)).not.toEqual(signatures[17]);
  expect(signatures.some((signature) => argumentsOf(signature).length > 64)).toBe(true);
  const text = signatures.map((signature) => declarationOf(signature, linux)).join("\n");
  const kinds = [
    "union",
    " : 0;",
    "packed",
    "#pragma pack",
    "aligned(32)",
    "[0]",
    "[]",
    "__int128",
    "long double",
    "_Float16",
    "_Complex",
    "vector_size",
    "...",
  ];
  expect(kinds.filter((kind) => !text.includes(kind))).toEqual([]);
});
