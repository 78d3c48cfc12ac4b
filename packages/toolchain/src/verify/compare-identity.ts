// Pointers to what the module names and does not describe: handles and opaque types.
import type { HandleType, OpaqueType } from "@offsetof/layout-core/types/model";
import { type BareCType, bare, type CType, isCRecord } from "../dwarf/c-type.ts";
import { type Comparison, differ } from "./comparison.ts";
import { findType } from "./lookup.ts";

export const cast = "use c.address where a cast is meant";

/** The record that C's socket functions take for an address of any family. */
export const isSocketAddress = (type: CType): boolean => bare(type).spelling === "struct sockaddr";

/** Whether a type is `first`, or a record whose first member starts with it. */
export function startsWith(type: CType, first: CType): boolean {
  const inC = bare(type);
  const member = isCRecord(inC) ? inC.members[0] : undefined;
  return inC === bare(first) || (member !== undefined && startsWith(member.type, first));
}

const isRelated = (one: CType, other: CType): boolean => startsWith(one, other) || startsWith(other, one);

/** Whether the header has this tag, and `theirs` is not it. Debug information may lack a tag that is only declared. */
const isOtherTag = (name: string, theirs: CType, { header }: Comparison): boolean =>
  [`struct ${name}`, `union ${name}`].some((tag) => header.words.has(tag) && bare(theirs).spelling !== tag);

export function compareOpaque({ name }: OpaqueType, theirs: CType, path: string, at: Comparison): void {
  const named = findType(at.header, name, "struct")?.type;
  if (named ? isCRecord(bare(named)) && !isRelated(named, theirs) : isOtherTag(name, theirs, at)) {
    differ(at, path, "pointee", [theirs.spelling, name], `point to ${theirs.spelling}, or ${cast}`);
  }
}

/** A record with function pointers in it. An object of JNI's is a pointer to a pointer to one. */
export function isMethodTable(type: BareCType): boolean {
  const isMethod = (member: BareCType): boolean => member.kind === "pointer" && bare(member.to).kind === "function";
  return (
    isCRecord(type) && type.members.map((member) => bare(member.type)).some((it) => isMethod(it) || isMethodTable(it))
  );
}

/** Whether C could mean a resource by a pointer to this, and not a place to put a number or a handle. */
function canBeResource(type: BareCType): boolean {
  if (type.kind !== "pointer") return isCRecord(type) || type.kind === "array" || type.size === 1;
  const to = bare(type.to);
  return isMethodTable(to) || (to.kind === "integer" && to.size === 1);
}

/** A handle is named after its pointer, after what that points to, or as the module likes. */
export function compareHandle({ name }: HandleType, theirs: CType, path: string, at: Comparison): void {
  const found = findType(at.header, name, "struct")?.type;
  const [named, inC] = [found && bare(found), bare(theirs)];
  const behind = named?.kind === "pointer" ? bare(named.to) : named;
  if (behind && isRelated(behind, inC)) return;
  if (!canBeResource(inC)) {
    const cure = "where C writes through the pointer, use c.out or c.result; else use c.pointer";
    differ(at, path, "pointee", [theirs.spelling, `the resource of the handle ${name}`], cure);
  } else if (isCRecord(inC) && (behind ? isCRecord(behind) : isOtherTag(name, theirs, at))) {
    differ(at, path, "pointee", [theirs.spelling, name], `use a handle for ${theirs.spelling}, or ${cast}`);
  }
}
