// The fuzzer as a program: `npm run fuzz -- [--count N] [--seed N] [--from N] [--target T] [--judge gcc|clang]`.
import { parseArgs } from "node:util";
import { type Target, targetOf, targets } from "@offsetof/layout-core";
import { type Compiler, compilerName, findCompiler, installHint } from "../compilers.ts";
import { type FuzzResult, fuzzLayouts } from "./fuzz.ts";

function wholeNumber(name: string, text: string, least: number): number {
  if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`--${name} takes a whole number from ${least}, got ${JSON.stringify(text)}`);
}

/** GCC for the targets that follow GCC, and clang for the others. No other family stands in unasked. */
function judgeFor(target: Target, asked: string | undefined): Compiler {
  const family = asked ?? (target.compiler === "gcc" ? "gcc" : "clang");
  if (family !== "gcc" && family !== "clang")
    throw new Error(`--judge takes gcc or clang, got ${JSON.stringify(family)}`);
  const compiler = findCompiler({ target, prefer: family });
  if (compiler.family === family) return compiler;
  throw new Error(
    `no ${family} for ${target.name} was found: ${family === "clang" ? "install it" : installHint(target)}`,
  );
}

function report(compiler: Compiler, seed: number, result: FuzzResult): void {
  const { compared, layoutOnly, refused, excluded, failed, mismatches } = result;
  const { name } = compiler.target;
  const counts = `${compared} compared, ${layoutOnly} more without a value, ${refused} refusals checked, ${failed} mismatches`;
  console.log(`${name.padEnd(22)} ${compilerName(compiler).padEnd(13)} ${counts}`);
  for (const [rule, count] of Object.entries(excluded).sort()) console.log(`    left out: ${count} ${rule}`);
  for (const { index, declaration, problem } of mismatches) {
    const again = `--target ${name} --judge ${compiler.family} --seed ${seed} --from ${index} --count 1`;
    console.log(`\n${declaration}${problem}\nagain: npm run fuzz -- ${again}\n`);
  }
}

function main(): 0 | 1 {
  const text = { type: "string" } as const;
  const { values } = parseArgs({
    options: { count: text, seed: text, from: text, judge: text, target: { ...text, multiple: true } },
  });
  const count = wholeNumber("count", values.count ?? "10000", 1);
  const seed = wholeNumber("seed", values.seed ?? "1", 0);
  const from = wholeNumber("from", values.from ?? "0", 0);
  const judges = (values.target?.map((name) => targetOf(name)) ?? targets).map((target) =>
    judgeFor(target, values.judge),
  );
  console.log(`seed ${seed}`);
  let failed = 0;
  for (const compiler of judges) {
    const show = (line: string): unknown => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${line}`);
    const onProgress = (done: number): unknown => show(`${compiler.target.name} ${done} of ${count}`);
    const result = fuzzLayouts(compiler, { seed, count, from, onProgress });
    show("");
    report(compiler, seed, result);
    failed += result.failed;
  }
  return failed > 0 ? 1 : 0;
}

try {
  process.exitCode = main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
