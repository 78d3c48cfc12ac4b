// `c.address` and `c.ref`: pointers that are never followed.
import { addressCodec } from "@offsetof/layout-core/codec/addresses";
import { isBuffer } from "@offsetof/layout-core/codec/bytes";
import { type Codec, codec, mismatch, type Space } from "@offsetof/layout-core/codec/codec";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { Fault } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { AddressType } from "@offsetof/layout-core/types/model";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import { backend } from "../backend.ts";
import { isLendable, type Loan, lend, lendBuffer } from "../memory/lending.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";

function borrow(value: unknown, scope: Scope): Loan {
  if (isLendable(value)) return value[lend](scope);
  if (isBuffer(value)) return { address: BigInt(lendBuffer(value, scope)), size: value.byteLength };
  const cure = isHolder(value) ? ": make a Block of it with alloc, or declare the pointer with c.ptr or c.inout" : "";
  throw new Fault(mismatch("an address as a bigint, null, a Block or a typed array", value).reason + cure);
}

/** Whether `old` is a Block, a buffer or the like that still is at `address`. */
export function isStillAt(old: unknown, address: bigint | null): boolean {
  if (typeof old !== "object" || old === null || address === null) return false;
  if (ArrayBuffer.isView(old)) return old.byteLength > 0 && BigInt(backend.addressOf(old)) === address;
  return isLendable(old) && old.isAt(address);
}

/** The fewest bytes that memory must have for a `c.ref`. */
export function leastBehind({ to }: AddressType, target: Target): number {
  return !to || ["void", "opaque"].includes(storageOf(to(), target).kind) ? 0 : extentOf(to(), target).size;
}

export function rawAddressCodec(type: AddressType, target: Target): Codec {
  const { to } = type;
  const least = once(() => leastBehind(type, target));
  const plain = addressCodec(target, (value, space: Space) => {
    const { address, size } = borrow(value, space as Scope);
    if (!to || size === undefined || size >= least()) return address;
    // An empty buffer is how a program says "no numbers".
    if (size === 0 && storageOf(to(), target).kind === "scalar") return address;
    throw new Fault(
      `the buffer is too short: ${size} bytes, and a ${nameOf(to(), target)} takes ${least()}`,
      RangeError,
    );
  });
  return codec({
    ...plain,
    update(bytes, at, old, space) {
      const address = plain.read(bytes, at, space) as bigint | null;
      return isStillAt(old, address) ? old : address;
    },
  });
}
