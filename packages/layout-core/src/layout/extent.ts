// Size and alignment of every kind of type. Errors leave here as faults. Results are cached and shared, so the public
// functions hand out copies.
import { cachedPerTarget } from "../cache.ts";
import { Fault, within } from "../fault.ts";
import { limits } from "../limits.ts";
import type { Target } from "../targets.ts";
import type { Length, Member, RecordType, Type, TypedefType } from "../types/model.ts";
import { isArray, partOf, type Resolved, resolve, storageOf } from "../types/resolve.ts";
import { checkAlign, checkElement, checkMember, checkRecord, checkSize, checkTail } from "./checks.ts";
import { elementOf, measureVector } from "./numeric.ts";
import { arrange } from "./place.ts";
import { alignUp, type MemberFacts } from "./rules/family.ts";
import { padsArraysOfArrays, typedefsLowerAlign } from "./rules/quirks.ts";
import { type Scalar, scalarOf, unitSizeOf } from "./scalars.ts";

export { alignUp };

/** Size, and alignment as a member, in bytes. An array without a fixed length has size 0. */
export interface Extent {
  readonly size: number;
  readonly align: number;
}

/** An extent, with what the types around it need to know. */
export interface Measure extends Extent {
  /** The part of `align` that was asked for by an attribute, which MSVC keeps under packing. */
  readonly required: number;
  /** Whether this is an array without a fixed length, one of length 0, or a record with either inside. */
  readonly tail: "flexible" | "zero" | "inside" | undefined;
  /** How deep it nests on this target, with each `c.perTarget` decided. */
  readonly depth: number;
}

/** A declared member and where it lies. */
export interface PlacedMember {
  readonly member: Member;
  /** From the start of the record, in allocation order. */
  readonly bitOffset: number;
}
export interface Placement extends Measure {
  /** Every declared member in order, the anonymous ones too. */
  readonly members: readonly PlacedMember[];
  /** See {@link fieldsOf}. */
  readonly fields: readonly PlacedMember[];
}

const leaf = (size: number, align: number): Measure => ({ size, align, required: 1, tail: undefined, depth: 1 });

function repeated(element: Measure, length: Length, isPadded: boolean, target: Target): Measure {
  checkElement(element, isPadded, target);
  const { align, required } = element;
  if (typeof length !== "number") return { size: 0, align, required, tail: "flexible", depth: element.depth + 1 };
  const size = checkSize(alignUp(element.size * length, isPadded ? align : 1));
  if (length > limits.typeSize) throw new Fault(`the length is more than the limit of ${limits.typeSize}`, RangeError);
  return { size, align, required, tail: length === 0 ? "zero" : undefined, depth: element.depth + 1 };
}

function aliased(type: Type, aligned: TypedefType["align"], target: Target): Measure {
  checkAlign(aligned, target);
  const { size, align, required, tail, depth } = extentOf(type, target);
  const own = aligned && typedefsLowerAlign(target) ? aligned : Math.max(align, aligned ?? 1);
  return { size, align: own, required: Math.max(required, aligned ?? 1), tail, depth: depth + 1 };
}

function factsOf(record: RecordType, member: Member, index: number, target: Target): MemberFacts & Measure {
  try {
    const extent = extentOf(member.type, target);
    checkMember(member, extent, target);
    checkTail(record, index, extent, target);
    const { size, align, required, tail, depth } = extent;
    const packed = Boolean(record.packed || member.packed);
    const { align: aligned, bits: widthBits, anonymous } = member;
    return { size, align, required, tail, depth, aligned, packed, widthBits, named: !anonymous };
  } catch (error) {
    throw within(error, `.${member.name}`);
  }
}

function lifted(members: readonly PlacedMember[], target: Target): readonly PlacedMember[] {
  if (!members.some(({ member }) => member.anonymous)) return members;
  const fields = new Map<string, PlacedMember>();
  for (const { member, bitOffset } of members) {
    if (member.anonymous && member.bits !== undefined) continue;
    const inner = member.anonymous && fieldsOf(storageOf(member.type, target) as RecordType, target);
    for (const field of inner || [{ member, bitOffset: 0 }]) {
      const { name } = field.member;
      if (fields.has(name)) {
        const fault = new Fault("two members have this name, since those of an anonymous record count as its parent's");
        throw within(fault, inner ? `.${member.name}.${name}` : `.${name}`);
      }
      fields.set(name, { member: field.member, bitOffset: bitOffset + field.bitOffset });
    }
    if (fields.size > limits.members)
      throw new Fault(`it has more members than the limit of ${limits.members}`, RangeError);
  }
  return [...fields.values()];
}

function placed(record: RecordType, target: Target): Placement {
  checkRecord(record, target);
  if (record.complex) elementOf(partOf(record), "a complex number", target);
  const facts = record.members.map((member, index) => factsOf(record, member, index, target));
  const { size, align, required, bitOffsets } = arrange(record, facts, target);
  const members = record.members.map((member, index) => ({ member, bitOffset: bitOffsets[index] as number }));
  const tail = facts.some((each) => each.tail) ? "inside" : undefined;
  const depth = 1 + facts.reduce((deepest, each) => Math.max(deepest, each.depth), 0);
  return { size: checkSize(size), align, required, tail, depth, members, fields: lifted(members, target) };
}

function measured(type: Resolved, target: Target): Measure {
  switch (type.kind) {
    case "void":
      throw new Fault("void has no size: a pointer to it is c.address");
    case "opaque":
      throw new Fault(`the opaque type ${type.name} has no size: point to it with c.pointer`);
    case "scalar":
    case "enum": {
      const { size, align } = scalarOf(type, target) as Scalar;
      return leaf(size, align);
    }
    case "chars":
    case "bytes": {
      const size = type.kind === "chars" ? unitSizeOf(type.encoding, target) : 1;
      return repeated({ ...leaf(size, size), depth: 0 }, type.length, false, target);
    }
    case "array": {
      if (type.vector) return measureVector(type, target);
      const element = extentOf(type.element, target);
      const isPadded = padsArraysOfArrays(target) && isArray(storageOf(type.element, target));
      return repeated(element, type.length, isPadded, target);
    }
    case "struct":
    case "union":
      return placed(type, target);
    case "typedef":
      return aliased(type.type, type.align, target);
    case "owned":
    case "tagged":
    case "converted":
      return aliased(type.type, undefined, target);
    case "address":
    case "string":
    case "pointer":
    case "fn":
    case "handle":
    case "object":
      return leaf(target.pointerSize, target.pointerSize);
  }
}

/** Types being measured. A factory cannot see through `c.perTarget`, so such a type may nest without end. */
let open = 0;

const measureOf = cachedPerTarget((type: Resolved, target): Measure => {
  try {
    const extent = ++open > limits.nestingDepth ? undefined : measured(type, target);
    if (extent && extent.depth <= limits.nestingDepth) return extent;
    const cure = "a type can contain itself only behind c.ptr";
    throw new Fault(`types nest deeper than the limit of ${limits.nestingDepth}: ${cure}`, RangeError);
  } finally {
    open--;
  }
});

/** The size and alignment of any type. */
export function extentOf(type: Type, target: Target): Measure {
  return measureOf(resolve(type, target), target);
}

/** Where a record's declared members lie. */
export function placementOf(record: RecordType, target: Target): Placement {
  return measureOf(record, target) as Placement;
}

/** The members that a record's value has: those of anonymous records lifted, unnamed bit-fields left out. */
export function fieldsOf(record: RecordType, target: Target): readonly PlacedMember[] {
  return placementOf(record, target).fields;
}
