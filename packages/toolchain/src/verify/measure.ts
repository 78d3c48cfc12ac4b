// Questions about what debug information does not tell: alignments, and the values of macros.
import { integerInC } from "../c-names.ts";
import type { Family } from "../identify.ts";
import { probe, probeFiles } from "../probe.ts";
import type { Header } from "./header.ts";
import type { Inquiry } from "./inquiry.ts";
import { withoutRefused } from "./refusals.ts";

export type Constant = number | bigint | string;

/** The alignment that a type gets as a member, which on i686 is less than `__alignof__` says. */
export const alignmentQuestion = (type: string): string =>
  `__builtin_offsetof(struct { char offsetof_first; ${type} offsetof_second; }, offsetof_second)`;

/** The answer to a question about something that is no constant. */
export const notConstant = -1n;
/** What `__builtin_classify_type` gives for `char`, `int`, an enum and `bool`. */
const integerClasses = [1n, 2n, 3n, 4n];

/** GCC takes a `static const` for a constant only inside an expression, hence the comparison. */
export const guarded = (name: string, expression: string): string =>
  `__builtin_constant_p((${name}) == 0) ? (long long)(${expression}) : ${notConstant}`;

/** The class of a constant's type, whether it is negative, and its low 64 bits. */
const integerQuestions = (name: string): string[] =>
  [`__builtin_classify_type(${name})`, `(${name}) < (__typeof__(${name}))0`, name].map((it) => guarded(name, it));

/** The value that {@link integerQuestions} found, if the name is an integer constant. */
export function integerAnswer(name: string, measures: Inquiry<bigint>): bigint | undefined {
  const [kind = notConstant, negative, bits] = integerQuestions(name).map((question) => measures.ask(question));
  if (!integerClasses.includes(kind) || bits === undefined) return undefined;
  return negative ? bits : BigInt.asUintN(64, bits);
}

/** Text in UTF-8, UTF-16 or UTF-32. U+DC80..DCFF stand for bytes that are not UTF-8, as they do when C's text is read. */
export function unitsOf(text: string, size: number): number[] {
  if (size === 2) return Array.from({ length: text.length }, (_, at) => text.charCodeAt(at));
  return Array.from(text).flatMap((character) => {
    const code = character.codePointAt(0) ?? 0;
    return size > 1 ? [code] : code >= 0xdc80 && code <= 0xdcff ? [code & 0xff] : [...Buffer.from(character)];
  });
}

/** Text as a C literal. */
export function literalOf(text: string): string {
  const escaped = (character: string): string =>
    unitsOf(character, 1)
      .map((byte) => `\\${byte.toString(8).padStart(3, "0")}`)
      .join("");
  return `"${text.replace(/[^\w .,:/-]/gu, escaped)}"`;
}

/** Whether a constant of the header has this value: 1 or 0. */
export function equalityQuestion(name: string, value: Constant): string {
  if (typeof value === "string") {
    const literal = literalOf(value);
    const isPointer = `__builtin_types_compatible_p(__typeof__(${name}), __typeof__(&(${name})[0]))`;
    const pastNul = `sizeof(${name}) == sizeof(${literal}) && !__builtin_memcmp(${name}, ${literal}, sizeof(${literal}))`;
    const same = `!__builtin_strcmp(${name}, ${literal}) && (${isPointer} || (${pastNul}))`;
    return `sizeof((${name})[0]) == 1 ? ${guarded(name, same)} : ${notConstant}`;
  }
  if (Number.isNaN(value)) return guarded(name, `(${name}) != (${name})`);
  const number =
    typeof value === "bigint" ? integerInC(value) : value.toExponential().replace("Infinity", "__builtin_inf()");
  const literal = Number.isSafeInteger(value) ? integerInC(BigInt(value)) : number;
  // A number is all that JavaScript keeps of a long double.
  const narrowed = `__builtin_choose_expr(sizeof(${name}) > 8, 0.0, (__typeof__(${name}))0)`;
  const cast = `(__typeof__(${narrowed}))`;
  const keepsFractions = typeof value === "bigint" || Number.isSafeInteger(value) ? "1" : `${cast}0.5 != 0`;
  return guarded(name, `${keepsFractions} && ${cast}(${name}) == ${cast}${literal}`);
}

/** Whether a constant of the header is this text in UTF-16 or UTF-32: 1 or 0. */
export function wideTextQuestion(name: string, text: string, family: Family): string {
  // Of wide text, GCC evaluates only a memcmp, and clang only an index.
  const same = (prefix: string, units: readonly number[]): string => {
    const literal = `${prefix}"${units.map((unit) => `\\x${unit.toString(16)}`).join("")}"`;
    if (family === "gcc")
      return `sizeof(${name}) == sizeof(${literal}) && !__builtin_memcmp(${name}, ${literal}, sizeof(${literal}))`;
    return [...units, 0].map((unit, at) => `(${name})[${at}] == ${unit}`).join(" && ");
  };
  const equal = `sizeof((${name})[0]) == 2 ? ${same("u", unitsOf(text, 2))} : ${same("U", unitsOf(text, 4))}`;
  const isArray = `!__builtin_types_compatible_p(__typeof__(${name}), __typeof__(&(${name})[0]))`;
  return `sizeof((${name})[0]) > 1 && ${isArray} ? ${guarded(name, equal)} : ${notConstant}`;
}

/** Has the compiler evaluate integer constant expressions after the header. */
export function measure(
  { compiler, source, flags }: Pick<Header, "compiler" | "source" | "flags">,
  questions: readonly string[],
): Map<string, bigint> {
  return withoutRefused(questions, probeFiles.constants, (constants) => {
    // A header may leave its packing in force.
    const answers = probe(compiler, {
      source: `${source}#pragma pack()`,
      flags,
      constants,
    }).constants;
    return new Map(constants.map((question, at) => [question, answers[at] ?? notConstant]));
  });
}
