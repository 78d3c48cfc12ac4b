// Typed arrays that lie over native memory.
import { Fault } from "@offsetof/layout-core/fault";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf, peel } from "@offsetof/layout-core/types/resolve";
import { backend } from "../backend.ts";
import type { AddressSpace } from "./memory.ts";

export interface ArrayClass {
  new (buffer: ArrayBuffer, offset: number, length: number): ArrayBufferView;
  readonly BYTES_PER_ELEMENT: number;
}

/** The typed array whose elements have the bytes and the values of a type, if there is one. */
function arrayClassOf(type: Type, target: Target): ArrayClass | undefined {
  const bare = peel(type, target, ["typedef"]);
  const scalar = bare.kind === "scalar" || bare.kind === "enum" ? scalarOf(bare, target) : undefined;
  if (!scalar || scalar.swapped || scalar.class === "bool") return undefined;
  const integer = `${scalar.size === 8 ? "Big" : ""}${scalar.signed ? "Int" : "Uint"}`;
  return Reflect.get(globalThis, `${scalar.class === "float" ? "Float" : integer}${scalar.size * 8}Array`);
}

export function expectArrayClass(type: Type, target: Target): ArrayClass {
  const found = arrayClassOf(type, target);
  if (found) return found;
  const cure = "name a number that it is made of, such as c.u8 or c.float, or use viewAt";
  throw new Fault(`no typed array has elements of ${nameOf(type, target)}: ${cure}`);
}

/** The typed array for a whole value. A number or an array of numbers gets that number's class, and all else bytes. */
export function arrayClassOver(type: Type, target: Target): ArrayClass {
  const bare = peel(type, target, ["typedef"]);
  if (bare.kind === "array") return arrayClassOver(bare.element, target);
  const isNumber = bare.kind === "enum" || (bare.kind === "scalar" && bare.name !== "bool");
  return isNumber ? expectArrayClass(type, target) : Uint8Array;
}

/** A count or an index from a user, who may have it from C as a `size_t`. */
export function expectWhole(value: unknown, what: string, least = 0): number {
  const number = typeof value === "bigint" ? Number(value) : value;
  if (Number.isSafeInteger(number) && (number as number) >= least) return number as number;
  const kind = typeof number === "number" ? RangeError : TypeError;
  throw new Fault(`expected ${what} that is a whole number${least === 0 ? " from 0" : ""}, got ${show(value)}`, kind);
}

export function expectAligned(address: number, { BYTES_PER_ELEMENT }: ArrayClass): void {
  if (address % BYTES_PER_ELEMENT === 0) return;
  throw new Fault(`0x${address.toString(16)} is not aligned to ${BYTES_PER_ELEMENT} bytes: copy the numbers with read`);
}

/** A buffer of its own over exactly these bytes. */
export function bufferAt(space: AddressSpace, address: number, size: number): ArrayBuffer {
  if (size === 0) return new ArrayBuffer(0);
  if (space.isMapped) return backend.memoryAt(address, size);
  const cure = "copy with read(c.array(T, count), address) or read(c.bytes(size), address), or use viewAt";
  throw new Fault(`Electron lets no typed array lie over C's memory: ${cure}`, Error);
}
