// Whether the caller's objects can be given what C writes. It is asked before C runs, so that a refusal loses nothing.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { codedFieldsOf } from "@offsetof/layout-core/codec/fields";
import { isHolder, storedIn } from "@offsetof/layout-core/codec/holders";
import { Fault, within } from "@offsetof/layout-core/fault";
import type { ArrayType, RecordType, Type } from "@offsetof/layout-core/types/model";
import { peel } from "@offsetof/layout-core/types/resolve";
import type { Linker } from "../pointers/linker.ts";

/** Throws if a value that would be updated in place cannot be. It runs no getter. */
export type Check = (value: unknown) => void;

/**
 * Only this many elements are checked, as a check costs more than a copy. A later frozen element throws after C
 * returns.
 */
const MOST_ELEMENTS = 8;

export function frozen(value: object): Fault {
  const state = Object.keys(value).length > 0 && Object.isFrozen(value) ? "frozen" : "frozen or sealed";
  return new Fault(`the object is ${state}, so it cannot be given what C writes`);
}

/** Whether a member can be assigned, on an object that cannot be extended. */
export function canAssign(holder: object, key: string): boolean {
  for (let owner: object | null = holder; owner; owner = Object.getPrototypeOf(owner)) {
    const found = Object.getOwnPropertyDescriptor(owner, key);
    if (found) return found.set !== undefined || (owner === holder && found.writable === true);
  }
  return false;
}

function recordCheck(record: RecordType, linker: Linker): Check {
  const fields = codedFieldsOf(record, linker.target, linker.codecOf);
  const isStruct = record.kind === "struct";
  const inner = fields.flatMap(({ name, step, member, lifted }) => {
    const check = isStruct && !lifted && assignableCheck(member.type, linker);
    return check ? { name, step, check } : [];
  });
  // A struct that is there already is filled in place, so its parent is not assigned to.
  const structs = fields.filter(({ codec }) => isStruct && codec.shape?.kind === "struct").map(({ name }) => name);
  const keys = fields.flatMap(({ keys }) => keys);
  const isFine = (holder: object, key: string): boolean =>
    canAssign(holder, key) || (structs.includes(key) && isHolder(storedIn(holder, key)));
  return (value) => {
    if (typeof value !== "object" || value === null) return;
    if (!Object.isExtensible(value) && isHolder(value) && !keys.every((key) => isFine(value, key))) throw frozen(value);
    for (const { name, step, check } of inner) {
      try {
        check(storedIn(value, name));
      } catch (error) {
        throw within(error, step);
      }
    }
  };
}

function arrayCheck({ element, length }: ArrayType, linker: Linker): Check {
  const check = assignableCheck(element, linker);
  return (value) => {
    if (!Array.isArray(value)) return;
    if (!Object.isExtensible(value)) {
      const isWhole = typeof length !== "number" || value.length === length;
      if (!isWhole || (value.length > 0 && !canAssign(value, "0"))) throw frozen(value);
    }
    let index = 0;
    try {
      for (; check && index < value.length && index < MOST_ELEMENTS; index++) check(value[index]);
    } catch (error) {
      throw within(error, `[${index}]`);
    }
  };
}

/** Null for a type whose values are replaced, and for a pointer that may lead back to its own type. */
export const assignableCheck: (type: Type, linker: Linker) => Check | null = cachedPerTarget(
  (given: Type, linker: Linker) => {
    const type = peel(given, linker.target, ["typedef", "owned"]);
    if (type.kind === "pointer") return type.deferred ? null : assignableCheck(type.to(), linker);
    if (type.kind === "array") return arrayCheck(type, linker);
    return type.kind === "struct" || type.kind === "union" ? recordCheck(type, linker) : null;
  },
);
