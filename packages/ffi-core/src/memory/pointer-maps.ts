// Where the pointers lie in the bytes of a type. Every arm of a union counts, since nothing tells which is in use.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { ArrayType, RecordType, Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";

/** Visits the offset of each pointer that lies wholly between `from` and `to`, in a value that lies at `start`. */
export type PointerMap = (start: number, from: number, to: number, visit: (offset: number) => void) => void;

const onePointer: PointerMap = (start, from, to, visit) => {
  if (start >= from && start + 8 <= to) visit(start);
};

type MapOf = (type: Type, target: Target) => PointerMap | null;

function arrayMap({ element, length }: ArrayType, target: Target, mapOf: MapOf): PointerMap | null {
  const inElement = mapOf(element, target);
  const stride = extentOf(element, target).size;
  if (!inElement || stride === 0) return null;
  // An array of 0 or 1 elements may be a flexible one in the older style.
  const count = typeof length === "number" && length > 1 ? length : Infinity;
  return (start, from, to, visit) => {
    const last = Math.min(count, Math.ceil((to - start) / stride));
    for (let index = Math.max(Math.floor((from - start) / stride), 0); index < last; index++)
      inElement(start + index * stride, from, Math.min(to, start + (index + 1) * stride), visit);
  };
}

function recordMap(record: RecordType, target: Target, mapOf: MapOf): PointerMap | null {
  const fields = fieldsOf(record, target);
  const { size } = extentOf(record, target);
  const members = fields.flatMap(({ member, bitOffset }, index) => {
    const inMember = mapOf(member.type, target);
    const offset = bitOffset / 8;
    const isLast = index === fields.length - 1;
    return inMember
      ? { offset, inMember, end: isLast ? Infinity : Math.min(offset + extentOf(member.type, target).size, size) }
      : [];
  });
  if (members.length === 0) return null;
  return (start, from, to, visit) => {
    for (const { offset, inMember, end } of members) inMember(start + offset, from, Math.min(to, start + end), visit);
  };
}

function mapsOf(isWanted: (type: ReturnType<typeof storageOf>) => boolean): MapOf {
  const mapOf: MapOf = cachedPerTarget((given: Type, target) => {
    const type = storageOf(given, target);
    if (type.kind === "array") return arrayMap(type, target, mapOf);
    if ("members" in type) return recordMap(type, target, mapOf);
    return isWanted(type) ? onePointer : null;
  });
  return mapOf;
}

/** Null for a type that has no pointer. */
export const pointerMapOf: MapOf = mapsOf(isPointer);

/** Only the pointers that are handles. Null for a type that has none. */
export const handleMapOf: MapOf = mapsOf(({ kind }) => kind === "handle");
