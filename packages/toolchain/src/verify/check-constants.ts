// Exported numbers and strings that have the name of a constant in the header. Others are the module's own affair.
import { show } from "@offsetof/layout-core/show";
import { type Comparison, differ } from "./comparison.ts";
import { concluded, type Finding } from "./findings.ts";
import type { Header } from "./header.ts";
import { type Constant, equalityQuestion, integerAnswer, integerQuestions, notConstant } from "./measure.ts";

const isInteger = (value: Constant): boolean => typeof value === "bigint" || Number.isInteger(value);

/** What the compiler must be asked about a constant. */
export function questionsAboutConstant(name: string, value: Constant, header: Header): string[] {
  const macro = header.macros.get(name);
  const isAsked = macro ? !macro.takesArguments && /^[^{};]+$|^".*"$/.test(macro.text) : header.words.has(name);
  if (!isAsked || name.includes(" ") || (!macro && header.enumerators.has(name))) return [];
  return [equalityQuestion(name, value), ...(typeof value === "string" ? [] : integerQuestions(name))];
}

/** Undefined if the header has no such constant. */
export function checkConstant(name: string, value: Constant, at: Comparison): Finding | undefined {
  const { macros, enumerators } = at.header;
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
