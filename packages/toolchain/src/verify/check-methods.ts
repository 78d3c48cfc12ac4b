// The methods of an exported interface, against the struct of function pointers that a C header has for it.
import type { Target } from "@offsetof/layout-core/targets";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CFunction, type CMember, type CRecord, type CType, isCRecord } from "../dwarf/c-type.ts";
import type { TypeSubject } from "./check-types.ts";
import { isMethodTable } from "./compare-identity.ts";
import { comparePrototype } from "./compare-prototype.ts";
import { type Comparison, differ, followMeetings } from "./comparison.ts";
import type { Exported } from "./exports.ts";
import { concluded, type Finding } from "./findings.ts";
import { findType } from "./lookup.ts";

/** What `vtable` and `comInterface` add to a handle's type. */
interface Interface {
  readonly name: string;
  readonly table: { readonly abi: "c" | "c++" | "com" };
  slotsFor(target: Target): readonly { key: string; slot: number; method: Prototype | undefined }[];
}

export interface MethodSubject extends Exported {
  readonly owner: Interface;
  readonly slot: number;
  readonly method: Prototype;
}

/** The methods that a type describes, those of its bases too. None if it is no interface. */
export function methodsOf({ stored, title, isNested }: TypeSubject, target: Target): MethodSubject[] {
  if (!("slotsFor" in stored)) return [];
  const owner = stored as unknown as Interface;
  return owner
    .slotsFor(target)
    .flatMap(({ key, slot, method }) =>
      method ? { key, value: method, title: `${title}.${key}`, isNested, owner, slot, method } : [],
    );
}

/** A table may hold that of its base as a member, as Direct2D's do. */
const slotsIn = ({ members }: CRecord, start = 0): CMember[] =>
  members.flatMap((member) => {
    const [type, bitOffset] = [bare(member.type), start + member.bitOffset];
    return isCRecord(type) ? slotsIn(type, bitOffset) : { ...member, bitOffset };
  });

/** An object starts with a pointer to its table: COM's is a struct with one member, and JNI's the pointer alone. */
function tableOf(object: CType): CRecord | undefined {
  const inC = bare(object);
  const first = isCRecord(inC) ? inC.members[0]?.type : inC;
  const pointer = first && bare(first);
  if (pointer?.kind !== "pointer") return undefined;
  const to = bare(pointer.to);
  if (isMethodTable(to)) return to as CRecord;
  return pointer === inC ? tableOf(to) : undefined;
}

/** Without `this`. C headers spell out the pointer through which a COM method on Windows gives a record. */
function asWritten(theirs: CFunction, { owner, method }: MethodSubject, target: Target): CFunction {
  const [parameters, returns] = [theirs.parameters?.slice(1), bare(theirs.returns)];
  const givesRecord = method.returns !== undefined && "members" in storageOf(method.returns, target);
  const isSpeltOut = givesRecord && owner.table.abi === "com" && target.os === "windows" && returns.kind === "pointer";
  return isSpeltOut ? { ...theirs, parameters: parameters?.slice(1), returns: returns.to } : { ...theirs, parameters };
}

export function checkMethod(subject: MethodSubject, at: Comparison): Finding {
  const { key, title, owner, slot, method } = subject;
  const found = owner.table.abi === "c++" ? undefined : findType(at.header, owner.name, "struct");
  const table = found && tableOf(found.type);
  if (!table) {
    return { suite: "methods", name: title, status: "not-run", reason: "the header has no C table for this interface" };
  }
  const slotOf = ({ bitOffset }: CMember): number => bitOffset / 8 / at.target.pointerSize;
  const slots = slotsIn(table);
  const namesake = slots.findLast(({ name }) => name === key);
  const member = slots.find((it) => slotOf(it) === slot);
  const pointer = member && bare(member.type);
  const theirs = pointer?.kind === "pointer" ? bare(pointer.to) : undefined;
  if (namesake && member?.name !== key) {
    differ(at, title, "slot", [`${slotOf(namesake)}`, `${slot}`], `give slot: ${slotOf(namesake)}`);
  } else if (theirs?.kind !== "function") {
    differ(at, title, "slot", ["no function there", `${slot}`], `compare the order with ${table.spelling}`);
  } else {
    if (!namesake) at.notes.push(`C calls this slot ${member?.name}`);
    comparePrototype(method, asWritten(theirs, subject, at.target), title, at);
    followMeetings(at);
  }
  return concluded("methods", title, at);
}
