// Where the bytes of a call travel. Two records may agree in every member that they share, and still take other
// registers, because one has an arm, a bit-field or floats that the other leaves out or calls bytes.
import { isDeepStrictEqual } from "node:util";
import type { Call } from "@offsetof/layout-core/plans/allocation";
import type { Passing } from "@offsetof/layout-core/plans/plan";
import { isRecord, type Part, type RecordShape, type Shape } from "@offsetof/layout-core/plans/shape";
import type { Target } from "@offsetof/layout-core/targets";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { callOf, disputeOver, firstDifference, planIfAny, underRulesOf } from "../compiler-disputes.ts";
import { bare, type CType, isCRecord } from "../dwarf/c-type.ts";
import { shapeInC, withParts } from "./c-shape.ts";
import { type Comparison, differ } from "./comparison.ts";
import type { Registers } from "./registers.ts";
import { nameInC } from "./type-names.ts";

/** C's side of a call. A parameter is undefined where it is known to travel as the module's does. */
interface Values {
  readonly parameters: readonly (CType | undefined)[] | undefined;
  readonly returns: CType;
}

const alone = (shape: Shape, rules: Target): Passing | undefined =>
  planIfAny({ args: [shape], fixedCount: undefined, result: undefined }, rules)?.args[0];

function registersIn(passing: Passing | undefined): Registers {
  const places = passing?.by === "reference" ? [passing.pointer] : (passing?.pieces.map(({ place }) => place) ?? []);
  const count = (bank: string): number => places.filter((place) => place.in === bank).length;
  return { gpr: count("gpr"), fpr: count("fpr") };
}

/** The record as it would be with an unnamed bit-field in its first eight bytes, in its second, and in both. */
function withUnnamedBitFields(record: RecordShape): RecordShape[] {
  const shape = { kind: "integer", size: 1, align: 1 } as const;
  const hidden = (bitOffset: number): Part => ({ shape, bitOffset, bits: 1, padding: true, packed: false, align: 1 });
  const places = record.size > 8 ? [[0], [64], [0, 64]] : [[0]];
  return places.map((offsets) => withParts(record, [...record.parts, ...offsets.map(hidden)]));
}

/**
 * The shape of a C value, checked against the registers that the compiler really gives it. If what the debug
 * information shows cannot explain those, something that it leaves out must. Gives the registers if nothing does.
 */
function trueShape(type: CType, ours: Shape, rules: Target, at: Comparison): Shape | Registers {
  const seen = shapeInC(type, at);
  const name = nameInC(type, at.header);
  // Windows x64 goes by size alone, as every convention does beyond 64 bytes.
  const goesBySize = seen.size > 64 || (rules.os === "windows" && rules.arch === "x86_64");
  const told = isRecord(seen) && !goesBySize && name !== undefined ? at.registers.ask(name) : undefined;
  const fits = (shape: Shape): boolean => isDeepStrictEqual(registersIn(alone(shape, rules)), told);
  if (!told || !isRecord(seen) || fits(seen)) return seen;
  const fitting = withUnnamedBitFields(seen).filter(fits);
  const same = fitting.find((shape) => isDeepStrictEqual(alone(shape, rules), alone(ours, rules)));
  return same ?? fitting[0] ?? (fits(ours) ? { ...ours, align: seen.align } : told);
}

function inWords(passing: Passing | undefined): string {
  if (passing?.by === "reference") return "a pointer to a copy";
  const banks = { gpr: "integer", fpr: "vector", x87: "x87" };
  const places = passing?.pieces.map(({ place }) =>
    place.in === "stack" ? `the stack at ${place.offset}` : `${banks[place.in]} register ${place.index}`,
  );
  return places?.join(" and ") || "no register";
}

const cure =
  "by value, all of a record counts: give each arm, member and unnamed bit-field its real type and alignment, with no c.bytes or gap in its place";

/** Compares the two call plans. The types must have been found equal in kind and size. */
export function comparePlans(ours: Prototype, theirs: Values, path: string, at: Comparison): void {
  const { target } = at;
  const mine = callOf(ours, target);
  const warn = (call: Call): boolean => {
    const dispute = disputeOver(call, target);
    return dispute !== undefined && at.notes.push(`warning: ${dispute}`) > 0;
  };
  const isWarned = warn(mine);
  // The compiler answers by its own rules, which on a target of GCC's need not be those that offsetof follows.
  const rules = target.compiler === "gcc" ? underRulesOf(target, at.header.compiler.family) : target;
  const plan = planIfAny(mine, rules);
  if (!plan) return;

  const before = at.mismatches.length;
  const shapeFor = (type: CType | undefined, own: Shape, place: string): Shape => {
    // A number or a pointer travels as its kind and size say.
    if (!type || (own.kind === "integer" && own.size <= 8 && !isCRecord(bare(type)))) return own;
    const shape = trueShape(type, own, rules, at);
    if ("kind" in shape) return shape;
    const told = `${shape.gpr} integer and ${shape.fpr} vector registers`;
    differ(at, `${path} ${place}`, "passing", [told, inWords(alone(own, rules))], cure);
    return own;
  };
  const inC: Call = {
    args: mine.args.map((own, index) => shapeFor(theirs.parameters?.[index], own, `args[${index}]`)),
    fixedCount: mine.fixedCount,
    result: mine.result && shapeFor(theirs.returns, mine.result, "result"),
  };
  const expected = planIfAny(inC, rules);
  const place = expected ? firstDifference(plan, expected) : "result";
  if (place === undefined || at.mismatches.length > before) {
    if (!isWarned) warn(inC);
    return;
  }
  const sideOf = (side: typeof expected): string =>
    side ? inWords(place === "result" ? side.result : side.args[place]) : "a way that offsetof cannot take";
  differ(
    at,
    `${path} ${place === "result" ? place : `args[${place}]`}`,
    "passing",
    [sideOf(expected), sideOf(plan)],
    cure,
  );
}
