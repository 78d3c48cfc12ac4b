// The entries of `variables`.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { expectOptions, expectType, isType } from "@offsetof/layout-core/types/define";
import type { Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { variableRules } from "@offsetof/layout-core/types/signatures";
import { bare, type CType } from "../dwarf/c-type.ts";
import { absence } from "./absence.ts";
import { isRun } from "./compare-run.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ, followMeetings } from "./comparison.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import { compareSymbol, declarationsFor, type Linked } from "./symbols.ts";

interface Variable {
  readonly type: Type;
  readonly symbol?: string;
  readonly readonly?: boolean;
  readonly optional?: boolean;
}

export type VariableSubject = Variable & Exported & Linked;

/** Throws if `dlopen` would not take the entry for a variable. */
export function variableSubject(exported: Exported): VariableSubject {
  const { key, value, title } = exported;
  if (typeof value !== "object" || value === null) expectType(value, title);
  if (!isType(value)) expectOptions(value, variableRules, title);
  const entry = isType(value) ? { type: value } : (value as Variable);
  expectType(entry.type, `${title}.type`);
  return { ...entry, ...exported, symbols: [entry.symbol ?? key] };
}

/** C's type, with the module's length where `extern T a[]` has none, and with none where the module reads up to an end. */
function withLengthOf({ type, key, readonly }: VariableSubject, theirs: CType, at: Comparison): CType {
  const [stored, inC] = [storageOf(type, at.target), bare(theirs)];
  if (!isRun(stored) || inC.kind !== "array") return theirs;
  if (typeof stored.length !== "number") return readonly ? { ...inC, length: undefined, size: 0 } : theirs;
  if (inC.length !== undefined) return theirs;
  at.notes.push(`the header does not give the length of ${key}`);
  const length = Math.floor(extentOf(type, at.target).size / inC.element.size);
  return { ...inC, length, size: length * inC.element.size };
}

export function checkVariable(subject: VariableSubject, at: Comparison): Finding {
  const { key, title, type, readonly } = subject;
  const [found] = declarationsFor(subject, "variable", at.header);
  if (!found) return absence(subject, "variable", at);
  compareSymbol(subject, found, key, at);
  // Only the address of an opaque variable can be had.
  if (storageOf(type, at.target).kind !== "opaque") {
    compareType(type, withLengthOf(subject, found.type, at), key, at);
    if (found.isConst && !readonly) {
      differ(at, key, "access", ["const", "assignable"], "an assignment would crash: write { type, readonly: true }");
    }
  }
  followMeetings(at);
  return concluded("variables", title, at);
}
