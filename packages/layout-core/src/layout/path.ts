// Follows a path such as "a.b[2].c" into a type.
import { cachedPerTarget } from "../cache.ts";
import { Fault, within } from "../fault.ts";
import { show } from "../show.ts";
import type { Target } from "../targets.ts";
import { IDENTIFIER } from "../types/define.ts";
import type { RecordType, Type } from "../types/model.ts";
import { isPointer, type Stored, storageOf } from "../types/resolve.ts";
import { checkSize } from "./checks.ts";
import { extentOf, fieldsOf } from "./extent.ts";
import { unitSizeOf } from "./scalars.ts";

/** The member names and indices of a path. An index has no leading zero, which C would read as octal. */
export function parsePath(path: string): (string | number)[] {
  const cure = 'expected a path such as "a.b[2].c"';
  if (typeof path !== "string" || path === "") throw new Fault(`${cure}, got ${show(path)}`);
  const step = new RegExp(`(?:^|(?!^)\\.)(${IDENTIFIER})|\\[(0|[1-9]\\d*)\\]`, "uy");
  const steps: (string | number)[] = [];
  while (step.lastIndex < path.length) {
    const at = step.lastIndex;
    const match = step.exec(path);
    if (!match) throw new Fault(`${cure}, got ${show(path)}, which goes wrong at ${show(path.slice(at))}`);
    steps.push(match[1] ?? Number(match[2]));
  }
  return steps;
}

/** Where a step leads. Nothing lies inside a byte or a unit of text, so those have no type. */
interface Reached {
  readonly offset: number;
  readonly type: Type | undefined;
}

const fieldsByName = cachedPerTarget(
  (record: RecordType, target) => new Map(fieldsOf(record, target).map((field) => [field.member.name, field])),
);

function notInside(type: Stored | undefined, expected: string): Fault {
  const isBehindPointer = type && isPointer(type);
  return new Fault(
    isBehindPointer ? "what a pointer points to has no offset" : `what stands before it is not ${expected}`,
  );
}

function memberIn(type: Stored | undefined, name: string, target: Target): Reached {
  if (!type || !("members" in type)) throw notInside(type, "a struct or a union");
  const fields = fieldsByName(type, target);
  const field = fields.get(name);
  if (!field) {
    const names = fieldsOf(type, target)
      .slice(0, 12)
      .map(({ member }) => member.name);
    throw new Fault(`no such member: ${type.name} has ${names.join(", ") || "none"}${fields.size > 12 ? ", ..." : ""}`);
  }
  if (field.member.bits !== undefined) throw new Fault("a bit-field has no byte offset: layoutOf gives its bitOffset");
  return { offset: field.bitOffset / 8, type: field.member.type };
}

function elementIn(type: Stored | undefined, index: number, target: Target): Reached {
  if (!type || !("length" in type)) throw notInside(type, "an array");
  // `T a[0]` is the old spelling of a flexible array.
  if (typeof type.length === "number" && type.length > 0 && index >= type.length) {
    throw new Fault(`the index is beyond the array's length of ${type.length}`, RangeError);
  }
  if (type.kind === "array") return { offset: index * extentOf(type.element, target).size, type: type.element };
  return { offset: index * (type.kind === "chars" ? unitSizeOf(type.encoding, target) : 1), type: undefined };
}

/** The offset in bytes at which a path ends. */
export function offsetAlong(root: Type, path: string, target: Target): number {
  extentOf(root, target);
  let reached: Reached = { offset: 0, type: root };
  let walked = "";
  for (const step of parsePath(path)) {
    walked += typeof step === "string" ? `.${step}` : `[${step}]`;
    try {
      const stored = reached.type && storageOf(reached.type, target);
      const next = typeof step === "string" ? memberIn(stored, step, target) : elementIn(stored, step, target);
      reached = { offset: checkSize(reached.offset + next.offset), type: next.type };
    } catch (error) {
      throw within(error, walked);
    }
  }
  return reached.offset;
}
