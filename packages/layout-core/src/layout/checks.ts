// What a target's compiler refuses, and what lies beyond our limits.
import { Fault } from "../fault.ts";
import { limits } from "../limits.ts";
import type { Target } from "../targets.ts";
import type { Member, RecordType } from "../types/model.ts";
import { nameOf, storageOf } from "../types/resolve.ts";
import type { Measure } from "./extent.ts";
import * as quirks from "./rules/quirks.ts";
import { fixedOrderOf, scalarOf } from "./scalars.ts";

export function checkSize(size: number): number {
  if (size <= limits.typeSize) return size;
  throw new Fault(`${size} bytes are more than the limit of ${limits.typeSize} for a type`, RangeError);
}

export function checkAlign(align: number | undefined, target: Target): void {
  const largest = quirks.largestAlign(target);
  if (align && align > largest)
    throw new Fault(`the alignment ${align} is more than the compiler's ${largest}`, RangeError);
}

/** Checks that there can be an array of a type. */
export function checkElement({ size, align, tail }: Measure, isPadded: boolean, target: Target): void {
  if (tail === "flexible") throw new Fault("only the first dimension of an array may be left open");
  if (tail && quirks.zeroLengthIsFlexible(target)) {
    throw new Fault("MSVC has no arrays of a type that holds a flexible or zero-length array");
  }
  if (size % align !== 0 && !isPadded && !quirks.allowsMisalignedElements(target)) {
    throw new Fault(`an array's elements cannot be aligned to ${align} when their size is ${size}`);
  }
}

function checkBitField({ type }: Member, bits: number, target: Target): void {
  const scalar = scalarOf(type, target);
  if (!scalar || scalar.class === "float") {
    const stored = storageOf(type, target);
    const what = stored.kind === "scalar" ? stored.name : stored.kind;
    throw new Fault(`a bit-field must have an integer, enum or bool type, got ${what}`);
  }
  if (fixedOrderOf(type, target) !== undefined) {
    throw new Fault("a bit-field cannot have a byte order: read the whole number, and take its bits from that");
  }
  const most = scalar.class === "bool" && !quirks.allowsWideBoolBitFields(target) ? 1 : scalar.size * 8;
  if (bits > most) {
    throw new Fault(
      `a bit-field of ${bits} bits is wider than its type: ${nameOf(type, target)} has ${most}`,
      RangeError,
    );
  }
}

/** Checks what a member is, apart from where it stands. */
export function checkMember(member: Member, { size }: Measure, target: Target): void {
  checkAlign(member.align, target);
  if (member.offset !== undefined) checkSize(member.offset + size);
  if (member.bits !== undefined) checkBitField(member, member.bits, target);
  else if (member.anonymous) {
    const stored = storageOf(member.type, target);
    if (!("members" in stored) || stored.complex)
      throw new Fault("only a struct, a union or a bit-field can be anonymous");
  }
}

/** Checks where a member stands that is an array without elements. */
export function checkTail(record: RecordType, index: number, { tail }: Measure, target: Target): void {
  const { kind, members } = record;
  const isLast = kind === "union" || index === members.length - 1;
  if (tail === "flexible" && !isLast) {
    throw new Fault("a flexible array must be the last member: give it a length, or put it behind c.ptr");
  }
  if (tail === "zero" && !isLast && quirks.zeroLengthIsFlexible(target)) {
    throw new Fault("on MSVC, an array of length 0 must be the last member");
  }
  if (tail !== "flexible" || quirks.allowsLoneFlexibleArrays(target)) return;
  if (kind === "union") throw new Fault("a union cannot have a flexible array: give it a length, even 0");
  if (members.every((member, at) => at === index || (member.anonymous && member.bits !== undefined))) {
    throw new Fault("a flexible array needs a named member before it: add one, or give it a length, even 0");
  }
}

/** Checks a record apart from its members. */
export function checkRecord({ kind, members, align, size }: RecordType, target: Target): void {
  checkAlign(align, target);
  // With a size, it stands for a record of that many bytes.
  if (members.length === 0 && !size && !quirks.allowsEmptyRecords(target)) {
    throw new Fault(`MSVC has no ${kind} without members`);
  }
}
