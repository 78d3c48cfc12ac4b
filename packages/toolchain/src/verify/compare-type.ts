// Compares a type of the module with a type of the header, by what lies in memory and not by name.
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import { unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { RecordType, Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { type BareCType, bare, type CArray, type CRecord, type CType, isCRecord } from "../dwarf/c-type.ts";
import { compareNumber } from "./compare-number.ts";
import { comparePointee } from "./compare-pointee.ts";
import { compareRecord } from "./compare-record.ts";
import { countsElements, type Run } from "./compare-run.ts";
import { type Comparison, differ, once } from "./comparison.ts";
import { counted, kindInC, kindInModule, type Use, useInstead } from "./cures.ts";

function compareSequence(ours: Run, theirs: CArray, path: string, at: Comparison): void {
  const fixed = typeof ours.length === "number" ? ours.length : undefined;
  const cure = useInstead(theirs, at.target);
  // Before C99, a flexible array was declared with one element or none.
  if (fixed === undefined ? (theirs.length ?? 0) > 1 : fixed !== (theirs.length ?? 0)) {
    const inWords = (length: number | undefined, size: number): string =>
      length === undefined ? "a flexible array" : `${counted(length, "element")} (${counted(size, "byte")})`;
    const sides = [inWords(theirs.length, theirs.size), inWords(fixed, extentOf(ours, at.target).size)] as const;
    differ(at, path, "length", sides, cure);
  }
  if (ours.kind === "array") {
    compareType(ours.element, theirs.element, `${path}[0]`, { ...at, subject: undefined });
    return;
  }
  const unit = ours.kind === "chars" ? unitSizeOf(ours.encoding, at.target) : 1;
  const element = bare(theirs.element);
  if (element.kind !== "integer" || element.size !== unit) {
    const sides = [
      `${kindInC(element)} of ${counted(element.size, "byte")}`,
      `a unit of ${counted(unit, "byte")}`,
    ] as const;
    differ(at, `${path}[0]`, "element", sides, cure);
  }
}

/** Whether bytes stand for something that the module does not look into, such as a `pthread_mutex_t`. */
function isBlob(theirs: BareCType): boolean {
  if (theirs.kind === "array") {
    const element = bare(theirs.element);
    return theirs.vector || isBlob(element) || (element.kind === "array" && bare(element.element).size === 1);
  }
  const isUnusual = "swapped" in theirs || (theirs.kind === "float" && theirs.size === 2);
  return isUnusual || isCRecord(theirs) || theirs.kind === "other";
}

function compareBlob(ours: Run, theirs: CType, path: string, at: Comparison): void {
  const [inC, { size }] = [bare(theirs), extentOf(ours, at.target)];
  if (inC.kind === "array" && countsElements(ours.length)) {
    differ(at, path, "stride", [counted(inC.element.size, "byte"), "1 byte"], useInstead(theirs, at.target));
  } else if (size !== inC.size) {
    differ(at, path, "size", [counted(inC.size, "byte"), counted(size, "byte")], useInstead(theirs, at.target));
  }
}

/** Windows' `LARGE_INTEGER` is a union, which a number may stand for by its widest arm. */
function quadPartOf(theirs: BareCType): CType | undefined {
  const arm = theirs.kind === "union" ? theirs.members.find(({ name }) => name === "QuadPart") : undefined;
  return arm?.type.size === theirs.size ? arm.type : undefined;
}

/**
 * The parts of a complex number have no names in C, so they take those that the module gives: two members, or one array
 * of two, as in GSL's `gsl_complex`.
 */
function withNamesOf(ours: RecordType, theirs: CRecord, at: Comparison): CRecord {
  const [part] = theirs.members;
  if (!theirs.complex || !part) return theirs;
  const fields = fieldsOf(ours, at.target).map(({ member }) => member);
  const [first] = fields;
  if (first && fields.length === 1 && storageOf(first.type, at.target).kind === "array") {
    const type: CArray = { kind: "array", element: part.type, length: 2, size: theirs.size, spelling: theirs.spelling };
    return { ...theirs, members: [{ ...part, name: first.name, type }] };
  }
  if (fields.length !== 2 || fields.some(({ name }) => name === "re" || name === "im")) return theirs;
  return { ...theirs, members: theirs.members.map((member, index) => ({ ...member, name: fields[index]?.name })) };
}

export function compareType(ours: Type, theirs: CType, path: string, at: Comparison, use?: Use): void {
  const [stored, inC] = [storageOf(ours, at.target), bare(theirs)];
  const isSequence = stored.kind === "array" || stored.kind === "bytes" || stored.kind === "chars";
  if (stored.kind === "scalar" || stored.kind === "enum") {
    compareNumber(ours, quadPartOf(inC) ?? theirs, path, at, undefined, use);
  } else if (isPointer(stored) && inC.kind === "pointer") {
    comparePointee(stored, inC, path, { ...at, subject: undefined });
  } else if (stored.kind === "bytes" && isBlob(inC)) {
    compareBlob(stored, theirs, path, at);
  } else if (isSequence && inC.kind === "array") {
    compareSequence(stored, inC, path, at);
  } else if ((stored.kind === "struct" || stored.kind === "union") && isCRecord(inC)) {
    once(stored, inC, path, at, (first, inner) => compareRecord(stored, withNamesOf(stored, inC, at), first, inner));
  } else if (stored.kind !== "void" || inC.kind !== "void") {
    differ(at, path, "kind", [kindInC(theirs), kindInModule(ours, at.target)], useInstead(theirs, at.target, use));
  }
}
