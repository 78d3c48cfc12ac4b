// Exported numbers and strings that have the name of a constant in the header. Others are the module's own affair.
import { show } from "@offsetof/layout-core/show";
import { integerInC } from "../c-names.ts";
import { type Comparison, differ } from "./comparison.ts";
import { concluded, type Finding } from "./findings.ts";
import type { Header } from "./header.ts";
import {
  type Constant,
  equalityQuestion,
  guarded,
  integerAnswer,
  integerQuestions,
  type Measures,
  notConstant,
} from "./measure.ts";

const isInteger = (value: Constant): boolean => typeof value === "bigint" || Number.isInteger(value);

/** One short question that settles the usual case, an integer that is right. A header may have 20,000. */
function quickQuestion(name: string, value: Constant): string {
  const fits = typeof value === "bigint" ? value >= -(2n ** 63n) && value < 2n ** 64n : Number.isSafeInteger(value);
  if (!fits) return equalityQuestion(name, value);
  return guarded(name, `(${name}) == ${integerInC(BigInt(value))} && ((${name}) < 0) == ${Number(BigInt(value) < 0n)}`);
}

/** What the compiler must be asked about a constant: at first, or given the `answers` to that. */
export function questionsAboutConstant(name: string, value: Constant, header: Header, answers?: Measures): string[] {
  const macro = header.macros.get(name);
  const isAsked = macro ? !macro.takesArguments && /^[^{};]+$|^".*"$/.test(macro.text) : header.words.has(name);
  if (!isAsked || name.includes(" ") || (!macro && header.enumerators.has(name))) return [];
  if (!answers) return [quickQuestion(name, value)];
  const isOpen = answers.get(quickQuestion(name, value)) === 0n && typeof value !== "string";
  return isOpen ? [equalityQuestion(name, value), ...integerQuestions(name)] : [];
}

/** Undefined if the header has no such constant. */
export function checkConstant(name: string, value: Constant, at: Comparison): Finding | undefined {
  const { macros, enumerators } = at.header;
  if (at.measures.get(quickQuestion(name, value)) === 1n) return concluded("constants", name, at);
  const integer = integerAnswer(name, at.measures) ?? (macros.has(name) ? undefined : enumerators.get(name));
  const actual = typeof value === "string" ? show(value) : String(value);
  if (integer !== undefined) {
    const agrees = isInteger(value) && BigInt(value) === integer;
    if (!agrees) differ(at, name, "value", [`${integer}`, actual], `write ${integer}`);
  } else {
    const equal = at.measures.get(equalityQuestion(name, value)) ?? notConstant;
    if (equal === notConstant) return undefined;
    if (!equal)
      differ(at, name, "value", [macros.get(name)?.text ?? "another value", actual], "copy the header's value");
  }
  return concluded("constants", name, at);
}
