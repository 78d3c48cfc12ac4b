// The public questions about layout.
import { Fault, located } from "../fault.ts";
import { type Target, type TargetLike, targetOf } from "../targets.ts";
import { expectType } from "../types/define.ts";
import type { Type } from "../types/model.ts";
import { nameOf, storageOf } from "../types/resolve.ts";
import { extentOf, fieldsOf, type Measure } from "./extent.ts";
import { offsetAlong } from "./path.ts";

/** Where a member lies. For a bit-field, `offset` and `size` give the bytes that it touches. */
export interface MemberLayout {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
  /** From the start of the record, in allocation order: on s390x, bit 0 is the most significant of the first byte. */
  readonly bitOffset: number;
  readonly bitWidth?: number;
}
export interface Layout {
  readonly size: number;
  /** The alignment that the type gets as a member. */
  readonly align: number;
  /** With the members of anonymous records lifted; empty for all but records. */
  readonly members: readonly MemberLayout[];
}

/** Runs a question about a type on a target, and names both in its errors. */
export function ask<Answer>(type: Type, like: TargetLike | undefined, question: (target: Target) => Answer): Answer {
  expectType(type, "the first argument");
  const target = targetOf(like);
  try {
    return question(target);
  } catch (error) {
    throw located(error, nameOf(type, target), ` on ${target.name}`);
  }
}

function completeExtent(type: Type, target: Target): Measure {
  const extent = extentOf(type, target);
  if (extent.tail === "flexible") throw new Fault("an array without a fixed length has no size");
  return extent;
}

/** C's `sizeof`. A flexible array member adds nothing to it. */
export function sizeOf(type: Type, target?: TargetLike): number {
  return ask(type, target, (on) => completeExtent(type, on).size);
}

/** The alignment that a type gets as a member. */
export function alignOf(type: Type, target?: TargetLike): number {
  return ask(type, target, (on) => extentOf(type, on).align);
}

/** Size, alignment and the place of each member. */
export function layoutOf(type: Type, target?: TargetLike): Layout {
  return ask(type, target, (on) => {
    const { size, align } = completeExtent(type, on);
    const stored = storageOf(type, on);
    const fields = stored.kind === "struct" || stored.kind === "union" ? fieldsOf(stored, on) : [];
    const members = fields.map(({ member: { name, type, bits }, bitOffset }): MemberLayout => {
      const offset = Math.floor(bitOffset / 8);
      if (bits === undefined) return { name, offset, size: extentOf(type, on).size, bitOffset };
      return { name, offset, size: Math.ceil((bitOffset + bits) / 8) - offset, bitOffset, bitWidth: bits };
    });
    return { size, align, members };
  });
}

/**
 * C's `offsetof`, for a path such as `"a.b[2].c"`.
 *
 * It refuses a bit-field, a path through a pointer, and an index beyond a fixed length other than 0.
 */
export function offsetOf(type: Type, path: string, target?: TargetLike): number {
  return ask(type, target, (on) => offsetAlong(type, path, on));
}
