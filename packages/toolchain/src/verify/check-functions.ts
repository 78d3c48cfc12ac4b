// The entries of `functions`, of `inlines`, and of any other table of signatures.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { planCall } from "@offsetof/layout-core/plans/plan-call";
import { show } from "@offsetof/layout-core/show";
import { expectOptions, expectType } from "@offsetof/layout-core/types/define";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { signatureRules, spellingsOf } from "@offsetof/layout-core/types/signatures";
import { planIfAny } from "../compiler-disputes.ts";
import { bare, type CFunction } from "../dwarf/c-type.ts";
import { absence } from "./absence.ts";
import { declaredLength } from "./array-parameters.ts";
import { compareHiddenSizes, compareHidingMacro } from "./changed-calls.ts";
import { comparePrototype } from "./compare-prototype.ts";
import { type Comparison, differ, followMeetings, noOutcome } from "./comparison.ts";
import { counted, suggestion } from "./cures.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import { compareSymbol, declarationsFor, type Linked, wrappedBy } from "./symbols.ts";

/** What verifying needs of a signature for `dlopen`. */
export interface Signature extends Prototype {
  readonly symbol?: string;
  readonly charset?: "ansi" | "unicode";
  readonly optional?: boolean;
  /** The definition of a macro that calls other entries of the table. */
  readonly macro?: string;
}

export type FunctionSubject = Signature & Exported & Linked;

/** Throws if `dlopen` would not take the entry for a signature. */
export function functionSubject(exported: Exported): FunctionSubject {
  const { key, value, title } = exported;
  if (typeof value !== "object" || value === null || Array.isArray(value) || "depth" in value) {
    throw new TypeError(`${title}: expected a signature { args, returns }, got ${show(value)}`);
  }
  expectOptions(value, signatureRules, title);
  const { args = [], variadic = [] } = value as Signature;
  for (const [index, type] of [...args, ...variadic].entries()) expectType(type, `${title} args[${index}]`);
  return { ...value, ...exported, symbols: spellingsOf(key, value) };
}

/** A copy must have room for all that a parameter such as `int fds[2]` promises. */
function compareRoom({ key, args = [] }: FunctionSubject, name: string, theirs: CFunction, at: Comparison): void {
  for (const [index, type] of args.entries()) {
    const [stored, parameter] = [storageOf(type, at.target), theirs.parameters?.[index]];
    const inC = parameter && bare(parameter);
    if (stored.kind !== "pointer" || inC?.kind !== "pointer" || inC.to.size === 0) continue;
    const { size, tail } = extentOf(stored.to(), at.target);
    const length = tail ? undefined : declaredLength(name, index, args.length, at);
    if (length === undefined || size >= length * inC.to.size) continue;
    const sides = [
      `${counted(length, "element")} (${counted(length * inC.to.size, "byte")})`,
      counted(size, "byte"),
    ] as const;
    differ(
      at,
      `${key} args[${index}]`,
      "length",
      sides,
      `point to c.array(${suggestion(inC.to, at.target)}, ${length})`,
    );
  }
}

/** Compares a signature with the function `name`. Throws a `Fault` if offsetof cannot make such a call. */
function compareFunction(subject: FunctionSubject, name: string, type: CFunction, at: Comparison): Finding {
  comparePrototype(subject, type, subject.key, at, name);
  if (at.mismatches.length === 0) compareRoom(subject, name, type, at);
  followMeetings(at);
  const makesCalls = planIfAny({ args: [], fixedCount: undefined, result: undefined }, at.target);
  if (at.mismatches.length === 0 && makesCalls) planCall(subject, at.target);
  const { returns, spelling } = type;
  const declaration = `${returns.spelling} ${name}${spelling.slice(returns.spelling.length + 1)};`.replace("* ", "*");
  return { ...concluded("functions", subject.title, at), declaration };
}

export function checkFunction(subject: FunctionSubject, at: Comparison): Finding {
  for (const symbol of subject.symbols) compareHiddenSizes(symbol, subject.key, at);
  if (subject.symbol === undefined) compareHidingMacro(subject.key, subject.args?.length ?? 0, at);
  if (at.mismatches.length > 0) return concluded("functions", subject.title, at);
  const candidates = declarationsFor(subject, "function", at.header);
  let first: Finding | undefined;
  // Asm labels can give one symbol to declarations that differ. To agree with one of them is enough.
  for (const found of candidates) {
    const trial = { ...at, ...noOutcome() };
    compareSymbol(subject, found, subject.key, trial);
    const finding = compareFunction(subject, found.name, bare(found.type) as CFunction, trial);
    if (finding.status === "passed") return finding;
    first ??= finding;
  }
  return first ?? absence(subject, "function", at);
}

/** An entry of `inlines` calls a wrapper, which has the prototype of the header's function of the entry's name. */
export function checkInline(subject: FunctionSubject, at: Comparison): Finding {
  for (const name of wrappedBy(subject, at.header.macros)) {
    const declared = at.header.declared.get(name);
    const type = declared && bare(declared.type);
    if (type?.kind === "function") return compareFunction(subject, name, type, at);
  }
  return checkFunction(subject, at);
}
