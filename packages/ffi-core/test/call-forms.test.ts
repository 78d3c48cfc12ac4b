// Generated calls against the careful call, which defines what is right.
import { readFileSync } from "node:fs";
import { constants } from "node:os";
import { basename, join, resolve } from "node:path";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { root, run, runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const fixtures = join(root, "packages/ffi-core/test/fixtures/forms");

/** A fixture's transcript, once it is sure to be the same with and without generated code. */
function agreedTranscript(runtime, fixture, leastGenerated) {
  const [careful, generated] = ["careful", "generated"].map((mode) => {
    const file = join(folder.path, `${mode}.json`);
    run(runtimes[runtime], [resolve(fixtures, fixture), mode, file]);
    return JSON.parse(readFileSync(file, "utf8"));
  });
  const first = careful.lines.findIndex((line, index) => line !== generated.lines[index]);
  expect(generated.lines[first], `line ${first}`).toBe(careful.lines[first]);
  expect(generated.lines).toHaveLength(careful.lines.length);
  expect(careful.generated).toBe(0);
  expect(generated.generated).toBeGreaterThan(leastGenerated);
  return careful.lines;
}

function expectBothOutcomes(lines, least) {
  const refused = lines.filter((line) => line.includes("Error")).length;
  expect(Math.min(refused, lines.length - refused)).toBeGreaterThan(least);
}

/** Bundles a fixture with a library whose source has one more kind, added by the recipe of docs/architecture.md. */
async function withAddedKind(runtime) {
  const edits = {
    "parameters.ts": [
      "  const codec = linker.codecOf(type);\n",
      '  if (bare.kind === "struct" || bare.name === "double" || bare.name === "float") return { kind: "added" };\n$&',
    ],
    "index.ts": [
      "  value: valueKind,\n};",
      `  added: addedKind,\n$&\nimport { addedKind } from ${JSON.stringify(join(fixtures, "added-kind.ts"))};`,
    ],
  };
  const setup = ({ onResolve, onLoad }) => {
    onResolve({ filter: /^offsetof$/ }, () => ({ path: join(root, `packages/adapter-${runtime}/src/index.ts`) }));
    onLoad({ filter: /signatures.parameters\.ts$|kinds.index\.ts$/ }, ({ path }) => {
      const [text, [place, added]] = [readFileSync(path, "utf8"), edits[basename(path)]];
      expect(text).toContain(place);
      return { contents: text.replace(place, added), loader: "ts" };
    });
  };
  const outfile = join(folder.path, `added-${runtime}.mjs`);
  await build({
    ...{ entryPoints: [join(fixtures, "added-kind.mjs")], outfile, bundle: true, platform: "node", format: "esm" },
    ...{ target: "node20", external: ["koffi", "iconv-lite", "bun:ffi"], plugins: [{ name: "added-kind", setup }] },
    banner: {
      js: `const require = (await import("node:module")).createRequire(${JSON.stringify(join(root, "package.json"))});`,
    },
  });
  return outfile;
}

describe.for(Object.keys(runtimes))("on %s, generated calls do what the careful call does", (runtime) => {
  test("for each kind of parameter with each kind of value", () => {
    expectBothOutcomes(agreedTranscript(runtime, "every-value.mjs", 120), 2000);
  });

  test("for random signatures", () => {
    expectBothOutcomes(agreedTranscript(runtime, "random-signatures.mjs", 400), 700);
  });

  test("for a kind that was added with no emitter", async () => {
    const lines = agreedTranscript(runtime, await withAddedKind(runtime), 400);
    expect(lines.slice(0, 2)).toEqual(["[ 'added', 1.5, 2.25, true ]", "[ 'added', 3.5 ]"]);
  });

  test("where a getter or a conversion runs in the middle of a call", () => {
    const lines = agreedTranscript(runtime, "user-code.mjs", 8);
    const outcomes = {
      shrunk: ["too short", "too short"],
      "shrunk, but long enough": ["16", "16"],
      detached: ["detached", "detached"],
      // Once a call has a Block, freeing it takes effect when the call ends.
      freed: ["after free", "16"],
    };
    for (const [how, [before, after]] of Object.entries(outcomes)) {
      for (const by of ["conversion", "getter"]) {
        expect(lines).toContain(`[ '${how} by a ${by} before it', '${before}' ]`);
        expect(lines).toContain(`[ '${how} by a ${by} after it', '${after}' ]`);
      }
    }
    const reads = lines.filter((line) => line.includes("reads of a getter"));
    expect(reads.map((line) => line.split(" ").at(-2))).toEqual(Array(7).fill("1"));
    expect(lines.slice(-4)).toEqual([...Array(3).fill(`[ 'errno', ${constants.errno.ERANGE} ]`), "[ 'depth', 60 ]"]);
  });
});
