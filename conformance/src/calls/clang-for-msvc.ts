// Where clang, compiling for MSVC's ABI, departs from what Microsoft documents. offsetof follows Microsoft.
import { planCall, promoted } from "@offsetof/layout-core/plans/plan-call";
import type { Target } from "@offsetof/layout-core/targets";
import { clangDifference } from "@offsetof/toolchain/clang-differences";
import { argumentsOf, type Signature, typed } from "./sketch.ts";
import { declarationOf } from "./source.ts";

/** What clang does differently with a signature on a target of MSVC's, if anything. */
export function departureFromMsvc(signature: Signature, target: Target): string | undefined {
  if (target.compiler !== "msvc") return undefined;
  const inC = typed(signature, target, "c");
  const layout = [...argumentsOf(inC), inC.returns].map((type) => type && clangDifference(type, target)).find(Boolean);
  if (layout) return `lays out a type by another rule (${layout})`;
  if (target.arch === "x86_64") {
    const isFlexible = declarationOf(signature, target).includes("[];");
    return isFlexible ? "passes a record with a flexible array by reference, whatever its size" : undefined;
  }
  const types = typed(signature, target);
  const plan = planCall({ ...types, variadic: types.variadic?.map((type) => promoted(type, target)) }, target);
  const isSplit = plan.args.some(
    (passing) =>
      "pieces" in passing && passing.pieces[0]?.place.in === "gpr" && passing.pieces[1]?.place.in === "stack",
  );
  return isSplit ? "never splits a record between x7 and the stack, though its va_arg expects that" : undefined;
}
