// Every pair of the members on which conventions and compilers have special rules, in every kind of record.

import { refusalOf } from "@offsetof/layout-core/plans/refusals";
import { shapeOf } from "@offsetof/layout-core/plans/shape";
import type { Target } from "@offsetof/layout-core/targets";
import { type MemberSketch, type RecordSketch, type Signature, type Sketch, typed } from "../../src/calls/sketch.ts";

const struct = (...members: MemberSketch[]): RecordSketch => ({ kind: "struct", members });
const array = (type: Sketch, length: number): MemberSketch => ({ type: { kind: "array", type, length } });

const everywhere: MemberSketch[] = [
  { type: "char" },
  { type: "float" },
  { type: "double" },
  array("float", 3),
  array({ ...struct({ type: "short" }, { type: "char" }), pack: 1 }, 2),
  { type: "float", align: 8 },
  { type: "i64", align: 16 },
  { type: { kind: "typedef", type: "double", align: 16 } },
  { type: "int", bits: 0 },
  { type: "int", bits: 9, anonymous: true },
  { type: "int", bits: 16 },
  { type: "u64", bits: 40 },
];
const numeric = (kind: "complex" | "vector", type, length?: number): MemberSketch => ({ type: { kind, type, length } });
everywhere.push(
  { type: "float16" },
  numeric("complex", "float16"),
  numeric("complex", "float"),
  numeric("vector", "i32", 4),
  numeric("vector", "float", 2),
  numeric("vector", "i64", 1),
  numeric("vector", "double", 1),
  numeric("vector", "float", 1),
  numeric("vector", "u8", 4),
);
const onlyPadding: MemberSketch = { type: struct({ type: "int", bits: 32, anonymous: true }) };
const noElements: MemberSketch = { type: struct(array("float", 0)) };
const beyondMsvc: MemberSketch[] = [
  { type: "i128" },
  { type: "u128", bits: 70 },
  { type: "longdouble" },
  { type: "double", packed: true },
  { type: { kind: "typedef", type: "i64", align: 4 } },
  { type: struct() },
  onlyPadding,
  array(struct(), 2),
  array("int", 0),
  array("float", 0),
  array("i128", 0),
  noElements,
];

const surroundings: ((record: RecordSketch) => RecordSketch)[] = [
  (record) => record,
  (record) => ({ ...record, packed: true }),
  (record) => ({ ...record, align: 16 }),
  (record) => struct({ type: "float" }, { type: record }),
  (record) => ({ ...struct({ type: "char" }, { type: record }), pack: 1 }),
];

/** Each record goes in registers after an odd one, then on the stack after an odd slot, and comes back. */
export function cornerSignatures(target: Target): Signature[] {
  const members = target.compiler === "msvc" ? everywhere : [...everywhere, ...beyondMsvc];
  const pairs = members.flatMap((first) => members.map((second) => [first, second]));
  const declarable = pairs.filter(
    (pair) => target.compiler !== "msvc" || pair.some((it) => it.bits !== 0 && !it.anonymous),
  );
  const rest = ["i64", "double"].flatMap((type) => Array(8).fill(type));
  return declarable.flatMap((pair) =>
    (["struct", "union"] as const).flatMap((kind) =>
      surroundings.flatMap((surround, index) => {
        const record = surround({ kind, members: pair });
        if (refusalOf(shapeOf(typed({ args: [record] }, target).args[0], target), target)?.includes("_Float16"))
          return [];
        const hasEmpty = pair.includes(onlyPadding) || pair.includes(noElements);
        const refused = hasEmpty && kind === "union" && target.name === "aarch64-apple-darwin";
        const args = ["int", record, ...rest, ...(index % 2 ? ["char"] : []), record, "char"];
        return { args, ...(!refused && { returns: record }) };
      }),
    ),
  );
}
