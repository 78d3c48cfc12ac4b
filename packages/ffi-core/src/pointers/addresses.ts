// `c.address`, `c.ref` and `c.pointer`: pointers that are never followed.
import { addressCodec } from "@offsetof/layout-core/codec/addresses";
import { formOf, isBuffer } from "@offsetof/layout-core/codec/bytes";
import { type Codec, codec, mismatch, type PointerScope } from "@offsetof/layout-core/codec/codec";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { Fault } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { Handle } from "@offsetof/layout-core/types/infer";
import type { AddressType } from "@offsetof/layout-core/types/model";
import { nameOf, resolve, storageOf } from "@offsetof/layout-core/types/resolve";
import { borrow, isA, isLendable, type Loan, plainLoan } from "../memory/loan.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";
import { addressOfView, copierOf } from "./copied.ts";
import { expectFittingBlock, formsBehind } from "./element-forms.ts";
import { isOfKind, type NativeHandle } from "./handles.ts";
import type { Linker } from "./linker.ts";

const isPlain = (value: unknown): value is object => isHolder(value) || Array.isArray(value);

function loanOf(value: unknown, scope: Scope): Loan {
  if (isLendable(value) || isBuffer(value)) return borrow(value, scope);
  const cure = isHolder(value) ? ": make a Block of it with alloc, or declare the pointer with c.ptr or c.inout" : "";
  throw new Fault(mismatch("an address as a bigint, null, a Block or a typed array", value).reason + cure);
}

/** Whether `old` is a Block, a buffer or the like that still is at `address`. */
export function isStillAt(old: unknown, address: bigint | null): boolean {
  if (typeof old !== "object" || old === null || address === null) return false;
  if (!ArrayBuffer.isView(old)) return isLendable(old) && old.isAt(address);
  if (old.byteLength === 0) return false;
  return plainLoan(formOf(old) ? old : new Uint8Array(old.buffer, old.byteOffset, 1))?.address === Number(address);
}

/** The fewest bytes that memory must have for a `c.ref`. */
export function leastBehind({ to }: AddressType, target: Target): number {
  return !to || ["void", "opaque"].includes(storageOf(to(), target).kind) ? 0 : extentOf(to(), target).size;
}

/** The kinds of handle that a `c.pointer` takes: the names of its record, innermost first. Undefined if it takes any. */
export function handleKindsOf({ to, typed }: AddressType, target: Target): string[] | undefined {
  if (!to || !typed) return undefined;
  const names: string[] = [];
  let type = resolve(to(), target);
  for (; type.kind === "typedef"; type = resolve(type.type, target)) names.unshift(type.name);
  return ("members" in type || type.kind === "opaque") && type.name !== "" ? [type.name, ...names] : undefined;
}

export function rawAddressCodec(type: AddressType, linker: Linker): Codec {
  const { to } = type;
  const { target } = linker;
  const copyOf = to && type.isConst ? copierOf(to, linker) : undefined;
  const least = once(() => leastBehind(type, target));
  const plain = addressCodec(target, (value, scope: PointerScope) => {
    if (copyOf && isPlain(value)) return BigInt(addressOfView(value, scope as Scope) ?? copyOf(value, scope as Scope));
    const loan = loanOf(value, scope as Scope);
    if (!to) return loan.exactAddress;
    if ((isA("Callback", value) || isA("Pin", value)) && handleKindsOf(type, target))
      throw new Fault(`expected a pointer to ${nameOf(to(), target)}, got a ${value[Symbol.toStringTag]}`);
    const kinds = isA("Handle", value) ? handleKindsOf(type, target) : undefined;
    const { kind } = value as Handle;
    if (kinds && !kinds.some((it) => isOfKind(value as NativeHandle, it)))
      throw new Fault(`expected a pointer to ${kinds.at(-1)}, got a ${kind} handle: if that is meant, use cast`);
    const size = isLendable(value) && !isA("Block", value) ? Infinity : loan.size;
    expectFittingBlock(value, loan, to(), target);
    const form = formOf(value);
    if (form && size > 0 && !formsBehind(to(), target).includes(form)) {
      const fitting = formsBehind(to(), target).filter((other) => !other.includes("8"));
      const expected = [...fitting.map((other) => `${other.startsWith("I") ? "an" : "a"} ${other}`), "its bytes"].join(
        " or ",
      );
      throw new Fault(`the elements of this ${form} cannot be of type ${nameOf(to(), target)}: pass ${expected}`);
    }
    // An empty buffer is how a program says "no numbers".
    if (size >= least() || (size === 0 && storageOf(to(), target).kind === "scalar")) return loan.exactAddress;
    throw new Fault(
      `the buffer is too short: ${size} bytes, and a ${nameOf(to(), target)} takes ${least()}`,
      RangeError,
    );
  });
  return codec({
    ...plain,
    update(bytes, at, old, scope) {
      const address = plain.read(bytes, at, scope) as bigint | null;
      // The copy's address would be stale once the call has ended.
      if (copyOf && address && isPlain(old) && (scope as Scope).regionAt(Number(address))?.isLent === false) return old;
      return isStillAt(old, address) ? old : address;
    },
  });
}
