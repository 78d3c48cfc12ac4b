// Has the compiler's optimiser decide conditions that are no constant expressions, so that nothing need be run. Each
// branch of a claim stores to a variable of its own, and the assembly shows which branch is left.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { integerInC } from "../c-names.ts";
import { runCompiler } from "../compile.ts";
import { floatInC } from "../print-value.ts";
import type { Header } from "./header.ts";
import { literalOf } from "./measure.ts";
import { withoutRefused } from "./refusals.ts";

/** Whether each claim holds, by its index. One that the optimiser could not decide is undefined. */
export type Verdicts = readonly (boolean | undefined)[];

/** A condition in C, and the statements that come before it. */
export interface Claim {
  readonly setUp?: string;
  readonly condition: string;
}

/** It makes a name at file scope unique to one question. No literal has it, since {@link literalOf} escapes it. */
export const unique = "@";

/** One question about several claims. `outside` is declared at file scope before them. */
export function claimsQuestion(claims: readonly Claim[], outside = ""): string {
  const statements = claims.map(({ setUp = "", condition }, index) => {
    const [holds, fails] = ["holds", "fails"].map((word) => `offsetof_${word}_${unique}_${index}`);
    return `{ extern volatile char ${holds}, ${fails}; ${setUp} if (${condition}) ${holds} = 1; else ${fails} = 1; }`;
  });
  return `${outside} __attribute__((flatten)) void offsetof_claims${unique}(void) { ${statements.join(" ")} }`;
}

/** The condition that a C expression has a JavaScript value. It is evaluated more than once. */
export function hasValue(expression: string, value: number | bigint | boolean | string): string {
  const it = `(${expression})`;
  if (typeof value === "string") return `${it} && !__builtin_strcmp((const char *)${it}, ${literalOf(value)})`;
  if (Number.isNaN(value)) return `${it} != ${it}`;
  if (typeof value === "number" && !Number.isSafeInteger(value)) return `(double)${it} == ${floatInC(value)}`;
  return `${it} == ${integerInC(BigInt(value))} && (${it} < 0) == ${Number(BigInt(value) < 0n)}`;
}

/** The condition that a C pointer has an address. */
export const hasAddress = (expression: string, address: bigint | null): string =>
  `(__UINTPTR_TYPE__)(${expression}) == (__UINTPTR_TYPE__)${integerInC(address ?? 0n)}`;

const questionFile = "offsetof-claims";
/** Headers must declare what they do without optimisation. Signed overflow wraps, as it does in `c.macro`. */
const optimizing = ["-O1", "-U__OPTIMIZE__", "-D__NO_INLINE__", "-fwrapv", "-g0", "-fno-lto"];

/** Answers each {@link claimsQuestion}. */
export function verdictsOn(header: Header, questions: readonly string[], scratch: string): Map<string, Verdicts> {
  const { compiler, source, flags } = header;
  return withoutRefused(questions, questionFile, (asked) => {
    const file = join(scratch, "claims.c");
    const lines = asked.map((question, index) => question.replaceAll(unique, `${index}`));
    writeFileSync(file, `${source}#line 1 "${questionFile}"\n${lines.join("\n")}\n`);
    const { stdout } = runCompiler(compiler, [...flags, ...optimizing, "-S", "-o", "-", file]);
    const left = new Set(stdout.match(/offsetof_(?:holds|fails)_\d+_\d+/g));
    const verdicts = asked.map((): (boolean | undefined)[] => []);
    for (const name of left) {
      const [, word, question, claim] = name.split("_");
      const other = `offsetof_${word === "holds" ? "fails" : "holds"}_${question}_${claim}`;
      if (!left.has(other)) (verdicts[Number(question)] as boolean[])[Number(claim)] = word === "holds";
    }
    return new Map(asked.map((question, index) => [question, verdicts[index] as Verdicts]));
  });
}
