// Tells a fault of ours from a signature on which C does not agree with C. The evidence is a call from one
// compiler's code to another's, in which offsetof takes no part.
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { planCall, promoted } from "@offsetof/layout-core/plans/plan-call";
import type { Target } from "@offsetof/layout-core/targets";
import { type Compiler, compilerName, findCompiler } from "@offsetof/toolchain/compilers";
import type { CaseResult } from "../report/model.ts";
import { type CallsContext, tryOut } from "./build.ts";
import { departureFromMsvc } from "./clang-for-msvc.ts";
import { type Signature, typed } from "./sketch.ts";

/** Every compiler agrees on this one. If it fails too, the fault is in the way that we start the call. */
const control: Signature = { args: ["int"], returns: "int" };

/** How a call from C to C went wrong, if it did. */
function evidenceIn(result: CaseResult | undefined, sameCompiler: boolean): string | undefined {
  if (result?.status === "crashed") return "it crashes";
  const [first] = result?.notes ?? [];
  // A compiler agrees with itself on sizes, so that complaint is about our layout.
  return sameCompiler && first?.startsWith("sizeof") ? undefined : first;
}

async function cAgainstC(
  signatures: readonly Signature[],
  context: CallsContext,
  caller: Compiler,
  callee: Compiler,
): Promise<(string | undefined)[]> {
  const [checked, ...results] = await tryOut([control, ...signatures], context, callee, caller);
  const [from, to] = [caller, callee].map(compilerName);
  const sides = caller === callee ? `${from} disagrees with itself` : `${from} and ${to} disagree`;
  return results.map((result) => {
    const evidence = checked?.status === "passed" && !checked.notes?.length && evidenceIn(result, caller === callee);
    return evidence ? `${sides}: when ${caller.family}'s code calls ${callee.family}'s, ${evidence}` : undefined;
  });
}

/** The compiler that a target follows, if it is installed. */
function ownCompiler(target: Target): Compiler | undefined {
  const found = findCompiler({ target, prefer: target.compiler });
  return found.family === target.compiler ? found : undefined;
}

// Layouts are cached for each target object, so there is one of these for each pair.
const ruleSets = new Map<string, Target>();

function underRulesOf(target: Target, compiler: Compiler["family"]): Target {
  const key = `${target.name} ${compiler}`;
  const rules = ruleSets.get(key) ?? { ...target, compiler };
  ruleSets.set(key, rules);
  return rules;
}

/** clang-cl is of MSVC's family for its arguments, and makes clang's code. */
const isClang = ({ family, command, args }: Compiler): boolean =>
  family === "clang" || [command, ...args].some((word) => basename(word).startsWith("clang"));

/** Whether our own rules for a compiler differ from those for the target's: the reason, if nobody can confirm it. */
export function foreseenDispute(signature: Signature, compiler: Compiler): string | undefined {
  const { target, family } = compiler;
  const departure = isClang(compiler) && departureFromMsvc(signature, target);
  if (departure) return `${target.name} follows Microsoft's documents, and clang ${departure}`;
  if (family === target.compiler) return undefined;
  const [ours, theirs] = [target, underRulesOf(target, family)].map((rules) => {
    const types = typed(signature, rules);
    return planCall({ ...types, variadic: types.variadic?.map((type) => promoted(type, rules)) }, rules);
  });
  if (isDeepStrictEqual(ours, theirs)) return undefined;
  return `${target.name} follows ${target.compiler}, whose rules for this differ from ${family}'s: install ${target.compiler} to have that confirmed`;
}

/** For each signature that failed on the lane: why no FFI could have passed it, or undefined if the fault is ours. */
export async function disputesOver(
  failed: readonly Signature[],
  context: CallsContext,
): Promise<(string | undefined)[]> {
  const { compiler } = context.lane;
  const { target } = compiler;
  const withItself = await cAgainstC(failed, context, compiler, compiler);
  const own = compiler.family === target.compiler ? undefined : ownCompiler(target);
  if (!own) return failed.map((signature, at) => withItself[at] ?? foreseenDispute(signature, compiler));

  const calling = await cAgainstC(failed, context, own, compiler);
  const called = await cAgainstC(failed, context, compiler, own);
  const ownWithItself = await cAgainstC(failed, context, own, own);
  const ours = await tryOut(failed, context, own);
  return failed.map((_, at) => {
    const dispute = withItself[at] ?? calling[at] ?? called[at];
    if (!dispute) return undefined;
    if (ours[at]?.status === "passed") return `${dispute}. offsetof follows ${own.family}, and passes with its build`;
    return ownWithItself[at];
  });
}
