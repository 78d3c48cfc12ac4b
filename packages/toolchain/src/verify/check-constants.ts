// Exported numbers, strings and null pointers that have the name of a constant in the header.
import { show } from "@offsetof/layout-core/show";
import { integerInC } from "../c-names.ts";
import { claimsQuestion, hasValue } from "./claims.ts";
import { type Comparison, differ } from "./comparison.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import type { Header } from "./header.ts";
import { wordsBehind } from "./macro-samples.ts";
import {
  type Constant,
  equalityQuestion,
  guarded,
  integerAnswer,
  notConstant,
  unitsOf,
  wideTextQuestion,
} from "./measure.ts";

const isInteger = (value: Constant): boolean => typeof value === "bigint" || Number.isInteger(value);

/** One short question that settles the usual case, an integer that is right. A header may have 20,000. */
function quickQuestion(name: string, value: Constant): string {
  const fits = typeof value === "bigint" ? value >= -(2n ** 63n) && value < 2n ** 64n : Number.isSafeInteger(value);
  if (!fits) return equalityQuestion(name, value);
  return guarded(name, `(${name}) == ${integerInC(BigInt(value))} && ((${name}) < 0) == ${Number(BigInt(value) < 0n)}`);
}

/** Whether a name may be an expression that the debug information has no value for. */
function isAsked(name: string, { macros, words, enumerators }: Header): boolean {
  const macro = macros.get(name);
  if (macro) return !macro.takesArguments && /^[^{};]+$/.test(macro.text.replace(/"(?:\\.|[^"\\])*"/g, '""'));
  return words.has(name) && !name.includes(" ") && !enumerators.has(name);
}

/** Whether a pointer leads to this text, or an array holds it and then only zeros, in units of any size. */
function holdsText(name: string, text: string, { measures, claims }: Comparison): boolean | undefined {
  const isPointer = `__builtin_types_compatible_p(__typeof__(&(${name})[0]), __typeof__(${name}))`;
  const [unit, room] = [`sizeof((${name})[0])`, `${isPointer} ? -1 : sizeof(${name})`].map((it) => measures.ask(it));
  // A cast may give text a type that has no characters.
  if (!unit || unit > 4n || room === undefined)
    return claims.ask(claimsQuestion([{ condition: hasValue(name, text) }]))?.[0];
  const units = unitsOf(text, Number(unit));
  const length = room < 0n ? units.length + 1 : Number(room / unit);
  if (length < units.length) return false;
  const mask = 2 ** (8 * Number(unit)) - 1;
  const tests = Array.from({ length }, (_, index) => `((${name})[${index}] & ${mask}u) == ${units[index] ?? 0}u`);
  return claims.ask(claimsQuestion([{ condition: [`(${name}) != 0`, ...tests].join(" && ") }]))?.[0];
}

/** Whether the header's constant has this value, or its value if that is an integer. Undefined if there is none. */
function answerAbout(name: string, value: Constant, at: Comparison): boolean | bigint | undefined {
  const { header, measures } = at;
  const isVariable = !header.macros.has(name);
  if (!isAsked(name, header)) return header.macros.has(name) ? undefined : header.enumerators.get(name);
  const verdict = (answer = notConstant): boolean | undefined => (answer === notConstant ? undefined : answer === 1n);
  const quick = verdict(measures.ask(quickQuestion(name, value)));
  if (typeof value === "string") {
    const isNarrow = header.macros.get(name)?.text.startsWith('"');
    if (quick || isNarrow) return quick;
    const text = quick ?? verdict(measures.ask(wideTextQuestion(name, value, header.compiler.family)));
    // No constant expression has a variable's pointer, the spare room in its array, or text behind a cast.
    const isText = isVariable || [...wordsBehind(name, header)].some((word) => word.startsWith('"'));
    const claimed = text !== true && isText ? holdsText(name, value, at) : undefined;
    return claimed ?? text ?? integerAnswer(name, measures);
  }
  if (quick !== false) return quick;
  const [integer, equal] = [integerAnswer(name, measures), verdict(measures.ask(equalityQuestion(name, value)))];
  return integer ?? equal;
}

export function checkConstant({ key, value: given, title }: Exported, at: Comparison): Finding {
  const value = (given ?? 0) as Constant;
  const answer = answerAbout(key, value, at);
  const actual = typeof given === "string" ? show(given) : String(given);
  if (answer === undefined) {
    return { suite: "constants", name: title, status: "not-run", reason: "the header has no constant of this name" };
  }
  if (typeof answer === "bigint" && !(isInteger(value) && BigInt(value) === answer)) {
    differ(at, title, "value", [`${answer}`, actual], `write ${answer}`);
  } else if (answer === false) {
    differ(at, title, "value", [at.header.macros.get(key)?.text ?? "another value", actual], "copy the header's value");
  }
  return concluded("constants", title, at);
}
