// Every convention's plans against running code from the target's compiler, or from clang where that is not here.
// For a longer run: PLANS_COUNT=10000, which also takes every corner.
import { planCall } from "@offsetof/layout-core/plans/plan-call";
import { targetOf, targets } from "@offsetof/layout-core/targets";
import { clangDifference } from "@offsetof/toolchain/clang-differences";
import { describe, expect, test } from "vitest";
import { generateSignature } from "../src/calls/generate.ts";
import { namedSignatures } from "../src/calls/named.ts";
import { shrink } from "../src/calls/shrink.ts";
import { argumentsOf, typed } from "../src/calls/sketch.ts";
import { declarationOf } from "../src/calls/source.ts";
import { cornerSignatures } from "./calls/corners.ts";
import { judgePlans, toolsFor } from "./calls/placement.ts";

const longRun = Number(process.env.PLANS_COUNT ?? 0);

function whatIsMissing(target) {
  try {
    toolsFor(target);
    return undefined;
  } catch (error) {
    if (process.env.CI) throw error;
    return error.message;
  }
}

/** Where clang stands in for MSVC, and is known to depart from what Microsoft documents. */
function clangIsNoJudge({ signature, plan }, target) {
  if (target.compiler !== "msvc") return false;
  const types = typed(signature, target, "c");
  if ([...argumentsOf(types), types.returns].some((type) => type && clangDifference(type, target))) return true;
  // clang sends a record with a flexible array by reference, whatever its size.
  if (target.arch === "x86_64") return declarationOf(signature, target).includes("[];");
  // Microsoft has a variadic function take vectors as it does records. clang's caller uses vector registers.
  if (signature.variadic && declarationOf(signature, target).includes("vector_size")) return true;
  // clang's caller never splits a record between x7 and the stack, though its va_arg expects that.
  return plan.args.some(({ pieces }) => pieces?.[0]?.place.in === "gpr" && pieces[1]?.place.in === "stack");
}

/** clang 19 cannot compile a call that passes a _Float16 to a variadic function on Windows arm64. */
const crashesClang = (signature, target) =>
  target.name === "aarch64-windows-msvc" &&
  signature.variadic &&
  argumentsOf(signature).some((type) => (type.kind === "typedef" ? type.type : type) === "float16");

function signaturesFor(target) {
  const generated = Array.from({ length: longRun || 80 }, (_, index) => generateSignature(7, index, target, true));
  const corners = cornerSignatures(target).filter((_, index) => longRun || index % 293 === 0);
  const all = [...Object.values(namedSignatures(target, true)), ...generated, ...corners];
  return all.filter((signature) => !crashesClang(signature, target));
}

const isRight = ({ planned, watched }) => planned.length + watched.length === 0;
/** Where a compiler's caller and callee disagree, a plan can match only one; neither, if both drop the same member. */
function isWrong({ planned: [callee], watched: [caller], own: [own] }) {
  return own
    ? Boolean(callee && caller) && (callee.path !== own.path || caller.path !== own.path)
    : Boolean(callee || caller);
}

for (const target of targets.filter(({ arch }) => arch === "x86_64" || arch === "aarch64")) {
  const missing = whatIsMissing(target);
  test.skipIf(missing)(
    `plans for ${target.name}${missing ? ` (not run: ${missing})` : ""}`,
    { timeout: 3_600_000 },
    () => {
      const signatures = signaturesFor(target);
      const all = [];
      while (all.length < signatures.length)
        all.push(...judgePlans(signatures.slice(all.length, all.length + 500), target));
      const judged = all.filter((it) => isRight(it) || !clangIsNoJudge(it, target));
      const wrong = judged.filter(isWrong).map((it) => [declarationOf(it.signature, target), it.planned, it.watched]);
      const right = judged.filter(isRight).length;
      if (longRun)
        console.log(
          `${target.name}: ${right} of ${all.length} right, ${judged.length - right - wrong.length} where the compiler disagrees with itself, ${all.length - judged.length} not judged`,
        );
      expect(wrong.slice(0, 3)).toEqual([]);
      expect(right / all.length).toBeGreaterThan(0.9);
    },
  );
}

const apple = targetOf("aarch64-apple-darwin");
describe.skipIf(whatIsMissing(apple))("a wrong plan", () => {
  const linuxPlanner = (prototype) => planCall(prototype, targetOf("aarch64-linux-gnu"));

  test("is caught on both sides", () => {
    const named = namedSignatures(apple);
    const [packing, variadic] = judgePlans([named["small-values-on-the-stack"], named.variadic], apple, linuxPlanner);
    expect([isWrong(packing), isWrong(variadic), packing.own, variadic.own]).toEqual([true, true, [], []]);
    expect([packing.planned[0].path, packing.watched[0].path]).toEqual(["a17", "a17"]);
  });

  test("that swaps two arguments shows whose bytes came", () => {
    const swapping = (prototype) => {
      const plan = planCall(prototype, apple);
      return { ...plan, args: [...plan.args].reverse() };
    };
    const [{ planned }] = judgePlans([{ args: ["i32", "i32"] }], apple, swapping);
    expect(planned).toMatchObject([
      { path: "a0", expected: "01 02 03 04", actual: "05 06 07 08 (from a1, at byte 0 of a1)" },
    ]);
  });

  test("shrinks to a minimal prototype", async () => {
    const firstWrong = async (candidates) => judgePlans(candidates, apple, linuxPlanner).find(isWrong);
    const { signature } = await shrink(
      { signature: { args: ["u8", "int"], variadic: ["double", "i64"], returns: "int" } },
      firstWrong,
    );
    expect(declarationOf(signature, apple)).toBe("void f(int a0, ...); /* int a1 */");
  });
});
