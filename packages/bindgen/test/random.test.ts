// Random types are printed as C and imported, and the target's own compiler then judges the module. That tests the
// importer and the reader of debug information against each other. OFFSETOF_IMPORT_TYPES=1000 runs all targets.
import { targetOf, targets } from "@offsetof/layout-core";
import { cPrelude, cPrinter, findCompiler } from "@offsetof/toolchain";
import { exclusionOf } from "@offsetof/toolchain/fuzz/exclusions";
import { refusalOf } from "@offsetof/toolchain/fuzz/judge";
import { seeded } from "@offsetof/toolchain/fuzz/random";
import { randomType } from "@offsetof/toolchain/fuzz/random-type";
import { checkModule } from "@offsetof/toolchain/verify/check";
import { expect, it } from "vitest";
import { imported, withLibclang } from "./importing.ts";

const count = Number(process.env.OFFSETOF_IMPORT_TYPES ?? 40);

// The quick run has each rule family, object format and byte order once.
const quick = [
  targetOf().name,
  "s390x-linux-gnu",
  "aarch64-apple-darwin",
  "x86_64-windows-gnu",
  "i686-windows-msvc",
  "wasm32-wasi",
];
const chosen = targets
  .map(({ name }) => name)
  .filter((name) => process.env.OFFSETOF_IMPORT_TYPES || quick.includes(name));

function compilerFor(target) {
  try {
    return findCompiler({ target });
  } catch (error) {
    if (process.env.CI || target === targetOf()) throw error;
  }
}

withLibclang("random types", () => {
  it.for(chosen)("are imported as the compiler of %s lays them out", async (name, { skip }) => {
    const target = targetOf(name);
    const compiler = compilerFor(target) ?? skip(`no compiler for ${name} is installed`);
    const types = Array.from({ length: count }, (_, index) => randomType(seeded(6, index), target)).filter(
      (type) => !refusalOf(type, target) && !exclusionOf(type, compiler),
    );
    const printer = cPrinter(target);
    const names = types.map((type, index) => `typedef ${printer.declare(type, `Case${index}`)};`);
    const { module, skipped, unverified } = await imported(`${cPrelude}${printer.definitions()}${names.join("\n")}`, {
      target,
    });

    expect(skipped.filter(({ kind }) => kind !== "macro")).toEqual([]);
    expect(Object.keys(module).filter((key) => key.startsWith("Case"))).toHaveLength(types.length);
    expect(types.length).toBeGreaterThan(count / 2);
    expect(unverified().slice(0, 3)).toEqual([]);
  });

  // Each target gets its own draw of some declarations, shares others, and lacks a few.
  it.for(Array.from({ length: Math.ceil(count / 20) }, (_, index) => index))(
    "are merged for random targets, each of which its own compiler confirms: %i",
    async (round) => {
      const random = seeded(7, round);
      const draws = targets.filter(compilerFor).map((target) => ({ target, rank: random.between(0, 999) }));
      const drawn = draws
        .sort((a, b) => a.rank - b.rank)
        .slice(0, 3)
        .map(({ target }) => target);
      const parts = drawn.map((target, place) => {
        const printer = cPrinter(target);
        const lines = Array.from({ length: 12 }, (_, index) => {
          const draw = random.between(0, 3);
          const type = randomType(seeded(8 + round, 4 * index + (draw < 2 ? 0 : place)), target);
          if (random.chance(1 / 6) || refusalOf(type, target) || exclusionOf(type, compilerFor(target))) return "";
          const word = ["int", "int", "long", "const char *"][draw];
          return `typedef ${printer.declare(type, `Case${index}`)}; ${word} call${index}(Case${index} *, ${word});
            extern ${word} variable${index};\n#define CONSTANT${index} ${draw >> 1}\n#define MACRO${index}(x) ((x) + ${draw >> 1})`;
        });
        const text = `#if PLACE == ${place}\n${printer.definitions()}${lines.join("\n")}\n#endif\n`;
        return { text, count: lines.filter(Boolean).length };
      });
      const defines = Object.fromEntries(drawn.map(({ name }, place) => [name, [`PLACE=${place}`]]));
      const { module, options } = await imported(cPrelude + parts.map(({ text }) => text).join(""), {
        targets: drawn,
        defines,
      });

      for (const [place, target] of drawn.entries()) {
        const { results } = checkModule(module, { ...options, target });
        expect(results.filter(({ status }) => status !== "passed").slice(0, 3)).toEqual([]);
        const own = results.filter(({ name }) => /^(?:Case|call|variable|CONSTANT|MACRO)\d+$/.test(name));
        expect(own).toHaveLength(5 * parts[place].count);
      }
    },
  );
});
