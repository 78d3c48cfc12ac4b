// The exported types.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { ask } from "@offsetof/layout-core/layout/queries";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { peel, type Stored, storageOf } from "@offsetof/layout-core/types/resolve";
import { clangDifference } from "../clang-differences.ts";
import { bare, isCRecord } from "../dwarf/c-type.ts";
import { compareConstants } from "./compare-number.ts";
import { comparePointee } from "./compare-pointee.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ, pairOf } from "./comparison.ts";
import { kindInC, kindInModule, useInstead } from "./cures.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import type { Header } from "./header.ts";
import { type Found, findType } from "./lookup.ts";
import { alignmentQuestion } from "./measure.ts";
import { nearName } from "./near-name.ts";

export interface TypeSubject extends Exported {
  readonly type: Type;
  readonly stored: Stored;
  /** The type's own name. `c.u32` or `c.fn(…)` has none, and goes by its export's. */
  readonly name: string | undefined;
}

/** Throws if the type is not valid on the target. */
export function typeSubject(exported: Exported, type: Type, target: Target): TypeSubject {
  return ask(type, target, () => {
    const [named, stored] = [peel(type, target, ["owned", "tagged", "converted"]), storageOf(type, target)];
    if (stored.kind !== "void" && stored.kind !== "opaque") extentOf(type, target);
    return { ...exported, type, stored, name: "name" in named && named.kind !== "scalar" ? named.name : undefined };
  });
}

function counterpartOf({ key, name, stored }: TypeSubject, header: Header): Found | undefined {
  const byExport = findType(header, key, stored.kind);
  if (name === undefined) return byExport?.isTag ? undefined : byExport;
  return findType(header, name, stored.kind) ?? byExport;
}

/** Makes an exported record or enum the place where its mismatches are told. */
export function claim(subject: TypeSubject, { header, pairs }: Comparison): void {
  const found = counterpartOf(subject, header);
  const { key, title, name = key, stored } = subject;
  if (found) pairOf(pairs, stored, bare(found.type), { path: name, owner: title });
}

function compareWhole({ type, stored }: TypeSubject, found: Found, path: string, at: Comparison): void {
  const inC = bare(found.type);
  if (stored.kind === "opaque" || (stored.kind === "handle" && inC.kind !== "pointer")) {
    // A handle is named after its pointer, or after what that points to.
    const sides = [kindInC(inC), kindInModule(type, at.target)] as const;
    if (stored.kind === "handle" && !isCRecord(inC) && inC.kind !== "void")
      differ(at, path, "kind", sides, useInstead(found.type, at.target));
    return;
  }
  // `typedef int compare(…)` names the function, and `c.fn` the pointer to it.
  if (inC.kind === "function" && (stored.kind === "fn" || stored.kind === "address")) {
    comparePointee(stored, { to: inC, toConst: false }, path, { ...at, subject: undefined });
    return;
  }
  compareType(type, found.type, path, at);
  const isObject = isCRecord(inC) ? inC.complete : inC.size > 0;
  const expected = isObject ? at.measures.ask(alignmentQuestion(found.spelling)) : undefined;
  if (expected === undefined || stored.kind === "void") {
    if (inC.size > 0 && expected === undefined) at.notes.push("the compiler would not tell its alignment");
    return;
  }
  const { align } = extentOf(type, at.target);
  if (BigInt(align) === expected) return;
  const cure = expected > align ? `give align: ${expected}` : `give pack: ${expected}, or packed: true`;
  const follows = at.mismatches.some(({ check }) => check === "kind" || check.startsWith("not in") || check === "size");
  differ(at, path, "alignment", [`${expected}`, `${align}`], follows ? `mend the above, or ${cure}` : cure);
}

/** Checks a type whose name the header has. */
export function checkNamedType(subject: TypeSubject, at: Comparison): Finding | undefined {
  const found = counterpartOf(subject, at.header);
  if (!found) return undefined;
  compareWhole(subject, found, subject.name ?? subject.key, { ...at, subject: subject.title });
  const { family } = at.header.compiler;
  const isStandIn = at.mismatches.length > 0 && family === "clang" && family !== at.target.compiler;
  const rule = isStandIn && clangDifference(subject.type, at.target);
  if (rule)
    at.notes.push(`clang lays out this shape (${rule}) differently from ${at.target.compiler}, which offsetof follows`);
  return concluded("types", subject.title, at);
}

/** Checks a type whose name the header lacks, once all else has been compared. */
export function checkNamelessType({ title, isNested, name, stored }: TypeSubject, at: Comparison): Finding {
  const { words, enumerators, macros } = at.header;
  const isOwnName = "name" in stored && stored.name === name;
  const pairs = [...(at.pairs.get(stored)?.values() ?? [])].filter(({ outcome }) => outcome && isOwnName);
  const met = pairs.find(({ outcome }) => outcome?.mismatches.length) ?? pairs[0];
  const isLabel = (stored.kind === "opaque" || stored.kind === "handle") && isOwnName;
  // Debug information leaves out a tag that is only declared.
  if (
    stored.kind === "opaque" &&
    ["struct ", "union ", "enum ", ""].some(
      (keyword) => (keyword || stored.name.includes(" ")) && words.has(keyword + stored.name),
    )
  ) {
    return concluded("types", title, at);
  }
  if (name === undefined || isLabel || (isNested && !met)) {
    return { suite: "types", name: title, status: "not-run", reason: "the header has no type of this name" };
  }
  if (met) {
    // C may leave a member's type unnamed, where `c` needs a name.
    at.notes.push(`the header has no type of this name: it was compared as ${met.path}`);
    const first = met.outcome?.mismatches[0];
    if (first) differ(at, name, "type", [`the type of ${met.path}`, "a type that differs"], `mend ${first.path}`);
  } else if (
    stored.kind === "enum" &&
    Object.keys(stored.values).some((key) => enumerators.has(key) || macros.has(key))
  ) {
    at.notes.push("the header has no type of this name: only its constants were compared");
    compareConstants(stored, undefined, true, name, at);
  } else {
    const like = nearName(name, at.header.types);
    const cure = like ? `C spells it ${like}` : "use its name in C, or add the header or the -D that declares it";
    differ(at, name, "not in the header", ["no typedef or tag of this name", kindInModule(stored, at.target)], cure);
  }
  return concluded("types", title, at);
}
