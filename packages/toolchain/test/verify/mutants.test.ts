// `verify` is sound: a binding with one thing changed either fails it, or crosses with the right values in a real call.
// OFFSETOF_MUTANTS sets how many are drawn, and OFFSETOF_SEED from which seed. CC chooses the compiler.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSharedLibrary, findCompiler, libraryFileName } from "@offsetof/toolchain";
import { seeded } from "@offsetof/toolchain/fuzz/random";
import { checkModule } from "@offsetof/toolchain/verify/check";
import { afterAll, describe, expect, it } from "vitest";
import { c, dlopen } from "../../../../dist/node.mjs";
import { ifInstalled } from "../../../../test/support/needs.ts";
import { emptyFolder } from "../../../../test/support/processes.ts";
import { wrongPlaces } from "./mutants/cross.ts";
import { kinds, mutantOf } from "./mutants/mutate.ts";
import { bindingOf, hasPointer, sampleOf, sketchSignature } from "./mutants/sketch.ts";
import { declarationsOf, functionOf, headerStart, sourceStart } from "./mutants/source.ts";

const total = Number(process.env.OFFSETOF_MUTANTS ?? 400);
const seed = Number(process.env.OFFSETOF_SEED ?? 1);
const [batchSize, perSignature] = [1000, 4];
const compiler = ifInstalled(() => {
  const found = findCompiler();
  if (found.family === "msvc") throw new Error("the mutants are written for GCC and clang");
  return found;
});
const { path: folder } = emptyFolder();

/** A signature, the values that cross, and its mutants. Those that `c` itself refuses are drawn again. */
function trialOf(index) {
  const random = seeded(seed, index);
  const signature = sketchSignature(random, `f${index}`);
  const values = () => [...signature.args, signature.returns].map((node) => node && sampleOf(node, random));
  const mutants = [];
  while (mutants.length < perSignature) {
    const kind = random.pick(kinds);
    const sketch = mutantOf(signature, kind, random);
    const binding = sketch && unlessRefused(() => bindingOf(sketch));
    if (binding) mutants.push({ kind, sketch, binding, key: `f${index}_mutant${mutants.length}` });
  }
  return { signature, mutants, given: values(), answers: values() };
}

function unlessRefused(make) {
  try {
    return make();
  } catch {
    return undefined;
  }
}

/** Every binding of the trials, the right ones too, with what `verify` said and a way to call it. */
function verified(trials) {
  const name = trials[0].signature.name;
  const [header, source] = ["h", "c"].map((extension) => join(folder, `${name}.${extension}`));
  writeFileSync(header, headerStart + trials.map(({ signature }) => declarationsOf(signature)).join(""));
  writeFileSync(source, `#include "${name}.h"\n${sourceStart}${trials.map(functionOf).join("")}`);
  const output = join(folder, libraryFileName(name, compiler.target));
  buildSharedLibrary(compiler, { sources: [source], output, optimize: false, flags: ["-w"] });

  const all = trials.flatMap((trial) => {
    const { signature, mutants } = trial;
    const right = { kind: "none", sketch: signature, binding: bindingOf(signature), key: signature.name };
    return [right, ...mutants].map((it) => ({ ...it, trial }));
  });
  const functions = Object.fromEntries(all.map(({ key, binding }) => [key, binding]));
  const findings = new Map(checkModule({ functions }, { header }).results.map((it) => [it.name, it]));
  return all.map((it) => {
    const call = () => {
      using library = dlopen(output, { [it.key]: it.binding, take_complaints: { returns: c.string } });
      return wrongPlaces(library.symbols, it.key, it.sketch, it.trial);
    };
    const { status, notes = [], ...finding } = findings.get(it.key);
    // Where gcc and clang disagree, a library from the other compiler is known to get wrong values.
    const isWarned = compiler.family !== compiler.target.compiler && notes.some((note) => note.startsWith("warning"));
    return { ...it, finding, call, outcome: isWarned && status === "passed" ? "warned" : status };
  });
}

const tally = Object.fromEntries(["none", ...kinds].map((kind) => [kind, { failed: 0, passed: 0, warned: 0 }]));
afterAll(() => process.env.OFFSETOF_MUTANTS && console.table(tally));

for (let start = 0; compiler && start < total; start += batchSize) {
  const size = Math.min(batchSize, total - start);

  describe(`${size} mutants from number ${start}`, () => {
    let bindings = null;
    const all = () => {
      bindings ??= verified(Array.from({ length: size / perSignature }, (_, at) => trialOf(start / perSignature + at)));
      return bindings;
    };
    const told = ({ key, kind, trial }, what) => `${key} (${kind}): ${what}\n${declarationsOf(trial.signature)}`;

    it("passes each right binding", () => {
      for (const { kind, outcome } of all()) tally[kind][outcome]++;
      const failed = all().filter(({ kind, outcome }) => kind === "none" && outcome === "failed");
      expect(failed.map((it) => told(it, JSON.stringify(it.finding)))).toEqual([]);
    });

    it("passes only what crosses with the right values", () => {
      const passed = all().filter(({ outcome }) => outcome === "passed");
      expect(passed.filter(({ kind }) => kind !== "none").length).toBeGreaterThan(size / 20);
      const wrong = passed.flatMap((it) => {
        try {
          const places = it.call();
          return places.length > 0 ? told(it, places.join(", ")) : [];
        } catch (error) {
          return told(it, error.message);
        }
      });
      expect(wrong).toEqual([]);
    });

    it("would notice a wrong value", () => {
      // These cannot crash: a sign moves nothing, and the others have no pointer to misplace.
      const isSafe = ({ kind, sketch, trial }) =>
        kind === "sign" || (!hasPointer(sketch) && !hasPointer(trial.signature) && !sketch.returns);
      const disputed = new Set(all().flatMap(({ outcome, trial }) => (outcome === "warned" ? [trial] : [])));
      const caught = all().filter((it) => it.outcome === "failed" && isSafe(it) && !disputed.has(it.trial));
      expect(caught.filter(({ call }) => unlessRefused(call)?.length > 0).length).toBeGreaterThan(size / 100);
    });
  });
}
