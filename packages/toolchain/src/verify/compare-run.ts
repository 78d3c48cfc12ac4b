// Arrays, bytes and text behind a pointer. In C a pointer to many is a pointer to the first.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { ArrayType, BytesType, CharsType, Encoding, Length, Type } from "@offsetof/layout-core/types/model";
import { linkIn, type Stored, storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CType, elementOf } from "../dwarf/c-type.ts";
import { cast, isSocketAddress } from "./compare-identity.ts";
import { type Access, alignmentInC, compareTarget } from "./compare-pointee.ts";
import { type Comparison, differ } from "./comparison.ts";
import { counted, kindInC, suggestion } from "./cures.ts";

export type Run = ArrayType | BytesType | CharsType;

/** A vector is one value, though it has elements. */
export const isRun = (type: Stored): type is Run =>
  type.kind === "bytes" || type.kind === "chars" || (type.kind === "array" && !type.vector);

/** What offsetof aligns any copy to. */
export const copyAlignment = 16;

/** Whether C and the module must agree on the size of one element to agree on where the run ends. */
export function countsElements(length: Length): boolean {
  return typeof length === "object" && linkIn(length)?.unit !== "bytes";
}

export function compareText(encoding: Encoding, theirs: CType, path: string, at: Comparison): void {
  const unit = unitSizeOf(encoding, at.target);
  // Text that we give may be shorter than the array that C counts on.
  const inC = bare(at.isGiven && theirs.size > 0 ? theirs : elementOf(theirs));
  if (inC.kind === "integer" && inC.size === unit) return;
  const cure = inC.kind === "integer" ? `use text whose units have ${counted(inC.size, "byte")}, or c.ptr` : cast;
  differ(at, path, "pointee", [theirs.spelling, `text with units of ${counted(unit, "byte")}`], cure);
}

function compareBytes({ length }: BytesType, theirs: CType, { copies }: Access, path: string, at: Comparison): void {
  const { size, kind } = bare(theirs);
  const align = copies ? (alignmentInC(theirs, at) ?? 1) : 1;
  if (kind === "function") {
    differ(at, path, "pointee", [kindInC(theirs), "bytes"], "use c.fn");
  } else if (countsElements(length) && size > 1 && !isSocketAddress(theirs)) {
    const cure = `C counts elements: use c.array(${suggestion(theirs, at.target)}, …)`;
    differ(at, path, "stride", [counted(size, "byte"), "1 byte"], cure);
  } else if (typeof length === "number" && length < size) {
    differ(at, path, "pointee", [counted(size, "byte"), counted(length, "byte")], `describe ${theirs.spelling}`);
  } else if (align > copyAlignment && length !== undefined) {
    differ(at, `${path}.*`, "alignment", [`${align}`, `${copyAlignment}`], `describe ${theirs.spelling}`);
  }
}

function dimensionsInModule(type: Type, at: Comparison): number {
  const stored = storageOf(type, at.target);
  return isRun(stored) ? 1 + (stored.kind === "array" ? dimensionsInModule(stored.element, at) : 0) : 0;
}

function dimensionsInC(type: CType): number {
  const inC = bare(type);
  return inC.kind === "array" && !inC.vector ? 1 + dimensionsInC(inC.element) : 0;
}

/** Compares a run with C's first element. Gives false if the run is to be C's pointee itself, as in `int (*)[3]`. */
export function compareRun(run: Run, ours: Type, theirs: CType, access: Access, path: string, at: Comparison): boolean {
  const [mine, inC] = [dimensionsInModule(run, at), dimensionsInC(theirs)];
  const { size } = extentOf(ours, at.target);
  const isRead = access.copies && !at.isGiven && !access.isElement;
  if (isRead && typeof run.length === "number" && run.kind !== "chars" && size > theirs.size) {
    const length = counted(run.length, run.kind === "bytes" ? "byte" : "element");
    at.notes.push(`the header does not say that ${path} points to ${length}`);
  }
  if (run.kind === "bytes" && !(access.isElement && size !== theirs.size && theirs.size > 1)) {
    compareBytes(run, theirs, access, path, at);
    return true;
  }
  // One flat array may hold whole rows of C's.
  const holdsRows =
    mine === 1 && !access.isElement && !countsElements(run.length) && size % (theirs.size || size || 1) === 0;
  if ((mine <= inC && !holdsRows) || run.kind === "bytes") return false;
  const first = mine > inC ? theirs : elementOf(theirs);
  if (run.kind === "chars") compareText(run.encoding, first, path, at);
  else {
    const before = at.mismatches.length;
    compareTarget(run.element, first, { ...access, isElement: access.isElement || run.length !== 1 }, path, at);
    const stride = extentOf(run.element, at.target).size;
    if (at.mismatches.length === before && countsElements(run.length) && first.size > 0 && stride !== first.size) {
      const cure = `C counts elements of ${first.spelling}: use c.array(${suggestion(first, at.target)}, …)`;
      differ(at, path, "stride", [counted(first.size, "byte"), counted(stride, "byte")], cure);
    }
  }
  if (run.length === 0 && access.copies && at.isGiven) {
    differ(at, path, "pointee", [theirs.spelling, "no element"], "give it a length, or leave the length out");
  }
  return true;
}
