// No type is imported unless our layout of it is libclang's.
import type { Type } from "@offsetof/layout-core";
import { extentOf, placementOf } from "@offsetof/layout-core/layout/extent";
import { resolve, storageOf } from "@offsetof/layout-core/types/resolve";
import { clangDifference } from "@offsetof/toolchain/clang-differences";
import type { ClangType } from "../clang/api.ts";
import { isFunctionKind } from "../clang/kinds.ts";
import { Unsupported } from "../model/bindings.ts";
import type { Context } from "./context.ts";

function differenceOf(
  type: Type,
  inC: ClangType,
  { clang, target }: Context,
  bitOffsets: readonly number[],
): string | undefined {
  const [ours, record] = [extentOf(type, target), resolve(type, target)];
  const members = "members" in record ? placementOf(record, target).members : [];
  // A bit-field of no width has no place to speak of.
  const moved = members.findIndex(
    ({ member, bitOffset }, index) => member.bits !== 0 && bitOffset !== bitOffsets[index],
  );
  if (moved >= 0) return `${members[moved]?.member.name} at bit ${bitOffsets[moved]}, not ${members[moved]?.bitOffset}`;
  const [size, align] = [clang.api.clang_Type_getSizeOf(inC), clang.api.clang_Type_getAlignOf(inC)];
  // A flexible array has no size.
  if (size >= 0 && size !== ours.size) return `a size of ${size}, not ${ours.size}`;
  return align >= 0 && align !== ours.align ? `an alignment of ${align}, not ${ours.align}` : undefined;
}

/**
 * The first of `candidates` that we lay out as clang does `inC`, whose members lie at `bitOffsets`. Where clang is
 * known to differ from the target's own compiler it is no judge, and the first stands. Else throws `Unsupported`.
 */
export function confirmed(
  candidates: readonly [Type, ...Type[]],
  inC: ClangType,
  at: Context,
  bitOffsets: readonly number[] = [],
): Type {
  const [first] = candidates;
  const { kind } = storageOf(first, at.target);
  if (kind === "void" || kind === "opaque" || isFunctionKind(at.clang.api.clang_getCanonicalType(inC).kind))
    return first;
  const agreeing = candidates.find((type) => differenceOf(type, inC, at, bitOffsets) === undefined);
  if (agreeing) return agreeing;
  if (clangDifference(first, at.target)) return first;
  throw new Unsupported(
    `its layout follows rules that offsetof lacks: clang has ${differenceOf(first, inC, at, bitOffsets)}`,
  );
}
