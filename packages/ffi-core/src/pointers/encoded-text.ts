// Text that is encoded already, for a `c.text` with `bytes`.
import { countToZero, expectAttached, formOf, putBytes, zero } from "@offsetof/layout-core/codec/bytes";
import { mismatch } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Allocator } from "@offsetof/layout-core/types/model";
import { expectAddress } from "../memory/foreign.ts";
import { borrow, isA } from "../memory/loan.ts";
import type { AddressSpace } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import { allocateForC } from "./ownership.ts";
import { sharedCopy, sharesCopies } from "./shared-copy.ts";

/** `unit` is the size of a code unit. With an allocator, C keeps the text. */
export function addressOfEncoded(
  value: unknown,
  unit: number,
  space: AddressSpace,
  allocator: Allocator | undefined,
  scope: Scope,
): number {
  if (typeof value === "bigint" || isA("Block", value) || isA("Handle", value)) {
    if (allocator) throw new Fault("only a string or a Uint8Array can change hands, since C gets a copy to keep");
    return typeof value === "bigint" ? expectAddress(value) : borrow(value, scope).address;
  }
  const isOfUnits = /^(?:Int|Uint)(\d+)Array$/.exec(formOf(value) ?? "")?.[1] === `${unit * 8}` && unit > 1;
  if (formOf(value) !== "Uint8Array" && !isOfUnits)
    throw mismatch("a string, its bytes in a Uint8Array, a pointer or null", value);
  const view = value as Uint8Array;
  expectAttached(view);
  const text = isOfUnits ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength) : view;
  const size = text.byteLength;
  if (size % unit !== 0) throw new Fault(`${size} bytes are no whole number of ${unit}-byte code units`, RangeError);
  const count = size / unit;
  const isTerminated =
    unit === 1
      ? text.includes(0)
      : countToZero(new DataView(text.buffer, text.byteOffset, size), 0, unit, count) < count;
  if (isTerminated && !allocator && text.byteOffset % unit === 0) return borrow(text, scope).address;
  // C may look for a terminator, and would read on past the end.
  const write = (bytes: DataView, at: number): void => {
    putBytes(bytes, at, text);
    zero(bytes, at + size, unit);
  };
  if (!allocator && sharesCopies(scope)) return sharedCopy(space, scope, addressOfEncoded, size + unit, 4, write);
  const address = allocator ? allocateForC(allocator, size + unit, unit, scope) : scope.take(size + unit, unit);
  space.fill(address, size + unit, write);
  return address;
}
