// What two pointers point to. `void *` on either side fits all.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { RecordType, Type } from "@offsetof/layout-core/types/model";
import { isPointer, type Stored, storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CPointer, type CRecord, type CType, isCRecord, typedefsOf } from "../dwarf/c-type.ts";
import { cast, compareHandle, compareOpaque, isSocketAddress, startsWith } from "./compare-identity.ts";
import { comparePrototype } from "./compare-prototype.ts";
import { compareRun, compareText, copyAlignment, isRun } from "./compare-run.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import { kindInC } from "./cures.ts";
import { findType } from "./lookup.ts";
import { alignmentQuestion } from "./measure.ts";
import { nameInC } from "./type-names.ts";

/** How the module uses what a pointer points to. */
export interface Access {
  /** offsetof makes or reads a copy, as for `c.ptr` and `c.out`. A `c.ref` is only an address. */
  readonly copies: boolean;
  /** It is an element of an array, so C steps from it to the next. */
  readonly isElement?: boolean;
  /** JavaScript gives it, and reads nothing back. */
  readonly isInput?: boolean;
}

/** The header's own type for a record that C takes a pointer to another for: it starts with that, or is a socket address. */
function extended(ours: RecordType, theirs: CRecord, access: Access, at: Comparison): CType | undefined {
  const own = findType(at.header, ours.name, ours.kind)?.type;
  if (!own || !isCRecord(bare(own)) || bare(own) === theirs || access.isElement) return undefined;
  if (isSocketAddress(theirs) && /sockaddr/i.test(ours.name) && own.size >= theirs.size) return own;
  // Where C provides the memory, nothing says that the longer record is there to be read.
  return (at.isGiven || !access.copies || own.size === theirs.size) && startsWith(own, theirs) ? own : undefined;
}

/** Gives the C type that the record was compared with, if any. */
function compareRecordBehind(
  ours: Type,
  theirs: CType,
  access: Access,
  path: string,
  at: Comparison,
): CType | undefined {
  const [stored, inC] = [storageOf(ours, at.target) as RecordType, bare(theirs) as CRecord];
  const pair = at.pairs.get(stored)?.get(inC);
  // An exported record has a check of its own, which also keeps a long chain of pointers off the stack.
  if (pair?.owner !== undefined) {
    at.meetings.push({ pair, path, theirs });
    return theirs;
  }
  const longer = extended(stored, inC, access, at);
  if (longer) return compareRecordBehind(ours, longer, access, path, at);
  const own = findType(at.header, stored.name, stored.kind)?.type;
  if (own && isCRecord(bare(own)) && bare(own) !== inC) {
    differ(at, path, "pointee", [theirs.spelling, stored.name], `describe ${theirs.spelling}, or ${cast}`);
  } else if (inC.complete) {
    compareType(ours, theirs, `${path}.*`, at);
    return theirs;
  } else if (access.copies) {
    const cure = "add the header that defines it; if the library hides it, use c.handle or c.pointer(c.opaque(name))";
    differ(at, path, "pointee", [`${inC.spelling} with no definition`, `a copy of ${stored.name}`], cure);
  } else at.notes.push(`the header does not define ${inC.spelling}, so ${stored.name} was not compared with it`);
  return undefined;
}

/** Plain `char` is C's word for memory, so a buffer of it goes with bytes of either sign. One value that is read does not. */
function isBuffer(ours: Type, theirs: CType, { copies, isElement, isInput }: Access, at: Comparison): boolean {
  const [stored, inC, scalar] = [storageOf(ours, at.target), bare(theirs), scalarOf(ours, at.target)];
  if (stored.kind !== "scalar" || scalar?.class !== "integer" || scalar.size > 1) return false;
  if (inC.kind !== "integer" || inC.size > 1) return false;
  return inC.spelling === "char"
    ? Boolean(isElement) || !copies
    : stored.name === "char" && (!copies || Boolean(isElement && isInput));
}

/** The alignment that C may count on behind a pointer, where a record or an attribute decides it. */
export function alignmentInC(type: CType, at: Comparison): number | undefined {
  const inC = bare(type);
  const aligned = typedefsOf(type).find(({ alignment }) => alignment !== undefined);
  if (!aligned && inC.kind === "array" && !inC.vector) return alignmentInC(inC.element, at);
  if (!aligned && !(isCRecord(inC) && inC.complete) && inC.kind !== "array") return undefined;
  const name = nameInC(aligned ?? type, at.header);
  const told = name === undefined ? undefined : at.measures.ask(alignmentQuestion(name));
  return told === undefined ? aligned?.alignment : Number(told);
}

function compareAlignment(ours: Type, theirs: CType, path: string, at: Comparison): void {
  const [stored, { align }] = [storageOf(ours, at.target), extentOf(ours, at.target)];
  const isRecord = stored.kind === "struct" || stored.kind === "union";
  const expected = alignmentInC(theirs, at) ?? (isRecord ? align : extentOf(stored, at.target).align);
  if (expected === align || (expected < align && !isRecord)) return;
  // A record that names only some members takes its alignment from those, but a copy of it is aligned for any.
  if (isRecord && stored.size !== undefined && expected > align && expected <= copyAlignment) {
    at.notes.push(`C aligns ${path}.* to ${expected}: give align: ${expected} to have a buffer's place checked too`);
    return;
  }
  const more = isRecord ? `give align: ${expected}` : `use c.typedef with align: ${expected}`;
  const cure = expected > align ? more : `give pack: ${expected}, or packed: true`;
  differ(at, `${path}.*`, "alignment", [`${expected}`, `${align}`], cure);
}

/** Compares one thing that a pointer of the module points to with C's. */
export function compareTarget(ours: Type, theirs: CType, access: Access, path: string, at: Comparison): void {
  const [stored, inC] = [storageOf(ours, at.target), bare(theirs)];
  if (stored.kind === "void") return;
  if (stored.kind === "opaque") {
    compareOpaque(stored, theirs, path, at);
    return;
  }
  if (isRun(stored) && compareRun(stored, ours, theirs, access, path, at)) return;
  const before = at.mismatches.length;
  let compared: CType | undefined = theirs;
  if ((stored.kind === "struct" || stored.kind === "union") && isCRecord(inC)) {
    compared = compareRecordBehind(ours, theirs, access, path, at);
  } else if (!isBuffer(ours, theirs, access, at)) compareType(ours, theirs, `${path}.*`, at);
  if (compared && at.mismatches.length === before && stored.kind !== "bytes")
    compareAlignment(ours, compared, path, at);
}

function holdsPointers(type: Type, at: Comparison): boolean {
  const stored = storageOf(type, at.target);
  return stored.kind === "array" ? holdsPointers(stored.element, at) : isPointer(stored);
}

/** Compares what the pointer `ours` points to with what C's does. */
export function comparePointee(
  ours: Stored,
  pointer: Pick<CPointer, "to" | "toConst">,
  path: string,
  at: Comparison,
): void {
  const { to: theirs, toConst } = pointer;
  const inC = bare(theirs);
  if (ours.kind === "pointer" && toConst && (ours.direction === "out" || ours.direction === "result")) {
    const sides = [
      `const ${theirs.spelling} *, which it only reads`,
      `c.${ours.direction}, which gives it zeros`,
    ] as const;
    differ(at, path, "direction", sides, "use c.ptr");
  }
  if (inC.kind === "void") return;
  if (ours.kind === "string") {
    compareText(ours.encoding, theirs, path, at);
  } else if (ours.kind === "fn") {
    if (inC.kind === "function") comparePrototype(ours, inC, path, at);
    else differ(at, path, "pointee", [kindInC(theirs), "a function"], `C has ${theirs.spelling} *: ${cast}`);
  } else if (ours.kind === "object") {
    const cure = "c.object is a token that only a void * can carry: describe what C points to";
    differ(at, path, "pointee", [theirs.spelling, "a JavaScript value"], cure);
  } else if (ours.kind === "handle") {
    const [to, before] = [ours.to?.(), at.mismatches.length];
    if (to) compareTarget(to, theirs, { copies: false }, path, at);
    const isDescribed = to && storageOf(to, at.target).kind !== "opaque";
    if (!isDescribed && at.mismatches.length === before) compareHandle(ours, theirs, path, at);
  } else if ((ours.kind === "pointer" || ours.kind === "address") && ours.to) {
    const copies = ours.kind === "pointer";
    // A pointer that lies behind this one is ours to give only if nothing is read back.
    const isGiven = at.isGiven === true && (!holdsPointers(ours.to(), at) || (copies && ours.direction === "in"));
    compareTarget(ours.to(), theirs, { copies, isInput: isGiven && copies && ours.direction === "in" }, path, {
      ...at,
      isGiven,
    });
  }
}
