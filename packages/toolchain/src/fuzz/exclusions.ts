// Which types a compiler cannot judge, each by the name of its rule.
import type { Target, Type } from "@offsetof/layout-core";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { hasFloat16 as targetHasFloat16 } from "@offsetof/layout-core/layout/rules/quirks";
import type { Description } from "@offsetof/layout-core/types/model";
import { resolve } from "@offsetof/layout-core/types/resolve";
import { clangDifference, partsOf } from "../clang-differences.ts";
import { hasFloat16 } from "../float16.ts";
import type { Compiler } from "../identify.ts";
import { isExplicit, isPrintable } from "../print-record.ts";
import { refusalOf } from "./judge.ts";

function contains(given: Type, target: Target, test: (type: Description) => boolean): boolean {
  const type = resolve(given, target);
  return test(type) || partsOf(type).some((part) => contains(part, target, test));
}

/** GCC 11 and clang 16 began to refuse misaligned elements. GCC 15 and clang 19 began to accept lone flexible arrays. */
function refusesAsWeDo({ family, version, target }: Compiler): boolean {
  const major = Number.parseInt(version, 10);
  return family === target.compiler && (family === "gcc" ? major >= 11 && major < 15 : major >= 19);
}

function isLoneFlexibleArray(type: Description, target: Target): boolean {
  if (!("members" in type)) return false;
  const named = type.members.filter(({ anonymous, bits }) => !anonymous || bits === undefined);
  return (
    (type.kind === "union" || named.length === 1) &&
    named.some((member) => extentOf(member.type, target).tail === "flexible")
  );
}

/** The rule by which the fuzzer leaves a type out for a compiler, if there is one. */
export function exclusionOf(type: Type, compiler: Compiler): string | undefined {
  const { target, family, version } = compiler;
  const isHalf = (part: Description): boolean => part.kind === "scalar" && part.name === "float16";
  if (contains(type, target, isHalf) && targetHasFloat16(target) !== hasFloat16(compiler)) return "float16";
  if (refusalOf(type, target)) {
    // Their C is padded by our own layout, and a type that we refuse has none.
    if (contains(type, target, (part) => "members" in part && isExplicit(part))) return "refused-with-explicit-offsets";
    return refusesAsWeDo(compiler) ? undefined : "refused-by-another-compiler";
  }
  if (contains(type, target, (part) => "members" in part && !isPrintable(part, target))) return "offsets-beyond-c";
  if (family !== "clang") return undefined;
  const isOld = Number.parseInt(version, 10) < 19;
  if (isOld && contains(type, target, (part) => isLoneFlexibleArray(part, target))) return "lone-flexible-array";
  return clangDifference(type, target);
}
