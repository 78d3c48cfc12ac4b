// What two pointers point to. `const` never matters, and `void *` on either side fits all.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { scalarOf, unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { Encoding, RecordType, Type } from "@offsetof/layout-core/types/model";
import { type Stored, storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CRecord, type CType, isCRecord } from "../dwarf/c-type.ts";
import { comparePrototype } from "./compare-prototype.ts";
import { compareType } from "./compare-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import { counted, kindInC } from "./cures.ts";
import { findType } from "./lookup.ts";

const cast = "use c.address where a cast is meant";

function compareText(encoding: Encoding, theirs: CType, path: string, at: Comparison): void {
  const unit = unitSizeOf(encoding, at.target);
  const to = bare(theirs);
  const inC = to.kind === "array" ? bare(to.element) : to;
  if (inC.kind === "integer" && inC.size === unit) return;
  const cure = inC.kind === "integer" ? `use text whose units have ${counted(inC.size, "byte")}, or c.ptr` : cast;
  differ(at, path, "pointee", [theirs.spelling, `text with units of ${counted(unit, "byte")}`], cure);
}

function dimensionsInModule(type: Type, at: Comparison): number {
  const stored = storageOf(type, at.target);
  if (stored.kind === "array") return 1 + dimensionsInModule(stored.element, at);
  return stored.kind === "chars" || stored.kind === "bytes" ? 1 : 0;
}

function dimensionsInC(type: CType): number {
  const inC = bare(type);
  return inC.kind === "array" ? 1 + dimensionsInC(inC.element) : 0;
}

/** Whether C's habit is to pass a pointer to `ours` as one to `theirs`: it starts with one, or is a socket address. */
function extendsRecord(ours: RecordType, theirs: CRecord, at: Comparison): boolean {
  let own = findType(at.header, ours.name, ours.kind)?.type;
  if (!own || !isCRecord(bare(own)) || bare(own) === theirs) return false;
  const isSocket = theirs.spelling === "struct sockaddr" && extentOf(ours, at.target).size >= theirs.size;
  while (own && bare(own) !== theirs) {
    const inC = bare(own);
    own = isCRecord(inC) ? inC.members[0]?.type : undefined;
  }
  return isSocket || own !== undefined;
}

function compareTarget(ours: Type, theirs: CType, path: string, at: Comparison): void {
  const [stored, inC] = [storageOf(ours, at.target), bare(theirs)];
  if (stored.kind === "void") return;
  if (stored.kind === "opaque") {
    const named = findType(at.header, stored.name, "struct");
    if (named && isCRecord(bare(named.type)) && bare(named.type) !== inC)
      differ(at, path, "pointee", [theirs.spelling, stored.name], cast);
  } else if (dimensionsInModule(ours, at) > dimensionsInC(theirs)) {
    // A pointer to many is, in C, a pointer to the first.
    if (stored.kind === "array") compareTarget(stored.element, theirs, path, at);
    if (stored.kind === "chars") compareText(stored.encoding, theirs, path, at);
    if (stored.kind === "bytes" && typeof stored.length === "number" && stored.length < inC.size) {
      differ(at, path, "pointee", [counted(inC.size, "byte"), counted(stored.length, "byte")], "make room for one");
    }
  } else if ((stored.kind === "struct" || stored.kind === "union") && isCRecord(inC)) {
    // An exported record has a check of its own, which also keeps a long chain of pointers off the stack.
    if (at.pairs.get(stored)?.get(inC)?.owner !== undefined) return;
    const own = findType(at.header, stored.name, stored.kind)?.type;
    if (own && extendsRecord(stored, inC, at)) compareTarget(ours, own, path, at);
    else if (own && isCRecord(bare(own)) && bare(own) !== inC)
      differ(at, path, "pointee", [theirs.spelling, stored.name], cast);
    else if (inC.complete) compareType(ours, theirs, `${path}.*`, at);
    else at.notes.push(`the header does not define ${inC.spelling}, so ${stored.name} was not compared with it`);
  } else if (
    inC.kind !== "integer" ||
    inC.size > 1 ||
    stored.kind !== "scalar" ||
    scalarOf(ours, at.target)?.size !== 1
  ) {
    // Buffers of `char` and of `unsigned char` are used for each other, and were let through.
    compareType(ours, theirs, `${path}.*`, at);
  }
}

/** Compares what the pointer `ours` points to with `theirs`. */
export function comparePointee(ours: Stored, theirs: CType, path: string, at: Comparison): void {
  const inC = bare(theirs);
  if (inC.kind === "void") return;
  if (ours.kind === "string") {
    compareText(ours.encoding, theirs, path, at);
  } else if (ours.kind === "fn") {
    if (inC.kind === "function") comparePrototype(ours, inC, path, at);
    else differ(at, path, "pointee", [kindInC(theirs), "a function"], `C has ${theirs.spelling} *: ${cast}`);
  } else if ((ours.kind === "pointer" || ours.kind === "address") && ours.to) {
    compareTarget(ours.to(), theirs, path, at);
  }
}
