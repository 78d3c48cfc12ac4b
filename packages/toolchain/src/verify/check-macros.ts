// Functions made by `c.macro`. The compiler computes the header's macro for the same arguments.
import { computation, definitionOf } from "@offsetof/layout-core/macros/macro";
import { type MacroDefinition, parseMacro } from "@offsetof/layout-core/macros/parse";
import { show } from "@offsetof/layout-core/show";
import { integerInC } from "../c-names.ts";
import { floatInC } from "../print-value.ts";
import { claimsQuestion, hasAddress, hasValue } from "./claims.ts";
import { type Comparison, differ } from "./comparison.ts";
import { counted } from "./cures.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import { boundariesOf, listsOf } from "./macro-samples.ts";
import { integerAnswer } from "./measure.ts";

type Argument = number | bigint;
type Result = Argument | boolean | string | null;

interface Sample {
  readonly args: readonly Argument[];
  readonly result: Result;
}

const integers = [3, 0, 1, -1, 2, 0x12345678, 7, 0xfedcba98, 0x7fffffff, -0x5a3c, 0x8b7f, -0x80000000, 5];
const bigints = [0x123456789abcdef0n, 9n, 0xfedcba9876543210n, -2n];
const fractions = [1.5, -0.25, 1000.75];

export const cureForMacro = "the header's macro has changed, or differs on this target: import it again";

/** The constant that has the type which `c.macro` gives to this argument. */
function argumentInC(value: Argument): string {
  if (typeof value === "bigint") return value < 2n ** 63n ? `((long long)${integerInC(value)})` : integerInC(value);
  if (!Number.isInteger(value)) return `(${floatInC(value)})`;
  const type = value === (value | 0) ? "int" : value === value >>> 0 ? "unsigned" : "long long";
  return `((${type})${integerInC(BigInt(value))})`;
}

/** Leaves out the arguments that the function refuses, as it does where C gives no defined answer. */
function samplesOf(call: (...args: Argument[]) => Result, values: readonly Argument[], length: number): Sample[] {
  return listsOf(values, length).flatMap((args) => {
    try {
      return { args, result: call(...args) };
    } catch {
      return [];
    }
  });
}

/** Fails the check if the header has no macro of this name and number of parameters. Gives whether it has. */
export function compareHead({ name, parameters }: MacroDefinition, path: string, at: Comparison): boolean {
  const { macros, words } = at.header;
  const macro = macros.get(name);
  // One compiler's macro may be another's function.
  if (!macro && !words.has(name)) {
    differ(at, path, "not in the header", ["no such macro", name], "add the header or the -D that defines it");
  } else if (macro?.parameterCount !== undefined && macro.parameterCount !== parameters.length) {
    differ(
      at,
      path,
      "count",
      [counted(macro.parameterCount, "parameter"), counted(parameters.length, "parameter")],
      cureForMacro,
    );
  }
  return at.mismatches.length === 0;
}

export const undecided = (name: string): Finding => ({
  suite: "macros",
  name,
  status: "not-run",
  reason: "the compiler cannot work out the header's macro without running it",
});

export function checkMacro({ title, value }: Exported, at: Comparison): Finding {
  const definition = parseMacro(definitionOf(value) as string);
  if (!compareHead(definition, title, at)) return concluded("macros", title, at);
  const { name, parameters } = definition;
  const ints = parameters.map(() => "int" as const);
  const isPointer = computation(definition, ints).type === "void *";
  const use = ({ args }: Sample): string => `${name}(${args.map(argumentInC).join(", ")})`;
  const conditionFor = (sample: Sample): string =>
    isPointer || sample.result === null
      ? hasAddress(use(sample), sample.result as bigint | null)
      : hasValue(use(sample), sample.result);

  // Fractions are asked apart, since C may refuse them.
  const judged = [[...new Set([...integers, ...boundariesOf(definition, at.header), ...bigints])], fractions]
    .map((values) => samplesOf(value as () => Result, values, parameters.length))
    .flatMap((samples) => {
      const claims = samples.map((sample) => ({ condition: conditionFor(sample) }));
      const verdicts = claims.length > 0 ? at.claims.ask(claimsQuestion(claims)) : [];
      return samples.flatMap((sample, index) =>
        verdicts?.[index] === undefined ? [] : { ...sample, holds: verdicts[index] },
      );
    });
  if (judged.length === 0) return undecided(title);
  const wrong = judged.find(({ holds }) => !holds);
  if (wrong) {
    const sides = [`${integerAnswer(use(wrong), at.measures) ?? "another value"}`, show(wrong.result)] as const;
    differ(at, `${title}(${wrong.args.map((it) => show(it)).join(", ")})`, "value", sides, cureForMacro);
  }
  return concluded("macros", title, at);
}
