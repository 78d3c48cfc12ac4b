// The values that stand for an initialiser macro, such as PTHREAD_MUTEX_INITIALIZER. `initializers` gives their types.
import { encode } from "@offsetof/layout-core";
import { scalarOf, unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import { expectType } from "@offsetof/layout-core/types/define";
import type { CharsType, RecordType, Type } from "@offsetof/layout-core/types/model";
import { peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { cureForMacro, undecided } from "./check-macros.ts";
import { claimsQuestion, hasAddress, hasValue, unique } from "./claims.ts";
import { type Comparison, differ } from "./comparison.ts";
import { someOf } from "./cures.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import { findType } from "./lookup.ts";

/** A number, a pointer or a text somewhere in the value. */
interface Leaf {
  /** Such as `.a.b[2]`. */
  readonly path: string;
  readonly value: unknown;
  readonly condition: string;
}

const variable = `offsetof_initial${unique}`;

const isGiven = ({ name, type, anonymous }: RecordType["members"][number], value: object, target: Target): boolean => {
  const stored = storageOf(type, target);
  return anonymous && "members" in stored ? stored.members.some((it) => isGiven(it, value, target)) : name in value;
};

function leavesOfRecord(record: RecordType, value: object, path: string, target: Target): Leaf[] {
  const members = record.members.filter(({ anonymous, bits }) => !(anonymous && bits !== undefined));
  const given = members.filter((member) => isGiven(member, value, target));
  const compared = record.kind === "struct" ? members : given.length > 0 ? given : members.slice(0, 1);
  return compared.flatMap(({ name, type, anonymous }) =>
    anonymous
      ? leavesOf(type, value, path, target)
      : leavesOf(type, (value as Record<string, unknown>)[name], `${path}.${name}`, target),
  );
}

function leafOfChars(type: CharsType, value: unknown, path: string, target: Target): Leaf {
  const bytes = encode(type, value ?? "", target);
  const [view, size] = [new DataView(bytes.buffer, bytes.byteOffset), unitSizeOf(type.encoding, target)];
  const read = size === 1 ? view.getUint8 : size === 2 ? view.getUint16 : view.getUint32;
  const conditions = Array.from({ length: bytes.length / size }, (_, at) => {
    const unit = read.call(view, at * size, target.littleEndian);
    return `(${variable}${path}[${at}] & ${256 ** size - 1}u) == ${unit}u`;
  });
  return { path, value, condition: ["1", ...conditions].join(" && ") };
}

/** A member that the value leaves out is written as zeros, so it must be zero in C. */
function leavesOf(type: Type, value: unknown, path: string, target: Target): Leaf[] {
  const outer = peel(type, target, ["typedef", "owned", "tagged"]);
  if (outer.kind === "converted")
    return leavesOf(outer.type, value === undefined ? value : outer.write(value), path, target);
  const stored = storageOf(type, target);
  const leaf = (condition: string): Leaf[] => [{ path, value, condition }];
  if (scalarOf(stored, target)) return leaf(hasValue(variable + path, (value ?? 0) as number));
  if ("members" in stored) return leavesOfRecord(stored, (value ?? {}) as object, path, target);
  if (!("length" in stored)) {
    const isText = typeof value === "string";
    return leaf(
      isText ? hasValue(variable + path, value) : hasAddress(variable + path, BigInt((value ?? 0) as bigint)),
    );
  }
  if (typeof stored.length !== "number") return [];
  if (stored.kind === "chars") return [leafOfChars(stored, value, path, target)];
  return Array.from({ length: stored.length }, (_, at) => {
    const [item, place] = [(value as ArrayLike<number> | undefined)?.[at], `${path}[${at}]`];
    if (stored.kind === "array") return leavesOf(stored.element, item, place, target);
    return { path: place, value: item, condition: hasValue(`(unsigned char)${variable}${place}`, item ?? 0) };
  }).flat();
}

export function checkInitializer({ key, title, value, table }: Exported, at: Comparison): Finding {
  const { header, target } = at;
  const type = table?.[key] as Type;
  expectType(type, `initializers.${key}`);
  if (!header.macros.has(key)) {
    differ(at, title, "not in the header", ["no such macro", key], "add the header or the -D that defines it");
    return concluded("macros", title, at);
  }
  const named = peel(type, target, ["owned", "tagged", "converted"]);
  const found = "name" in named ? findType(header, named.name, storageOf(type, target).kind) : undefined;
  if (!found) return { suite: "macros", name: title, status: "not-run", reason: "the header does not name its type" };

  const leaves = leavesOf(type, value, "", target);
  const verdicts = at.claims.ask(claimsQuestion(leaves, `static const ${found.spelling} ${variable} = ${key};`));
  if (!verdicts?.length) return undecided(title);
  const open = leaves.filter((_, index) => verdicts[index] === undefined).map(({ path }) => title + path);
  for (const { path, value: ours } of leaves.filter((_, index) => verdicts[index] === false)) {
    differ(at, title + path, "value", ["another value", ours === undefined ? "zero" : show(ours)], cureForMacro);
  }
  if (open.length > 0) at.notes.push(`the compiler cannot tell the value of ${someOf(open)}`);
  return concluded("macros", title, at);
}
