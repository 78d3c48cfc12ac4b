// VARIANT and SAFEARRAY as types, for any signature or record.
import { c } from "@offsetof/layout-core";
import { type Codec, codec, mismatch, type PointerScope } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Converted } from "@offsetof/layout-core/types/derived";
import type { NumberArray } from "@offsetof/layout-core/types/infer";
import { Scope } from "../../memory/scope.ts";
import type { Win32Error } from "../../public/checks.ts";
import type { Unknown } from "../com.ts";
import { type Automation, automate } from "./automation.ts";
import { oleaut32 } from "./oleaut.ts";
import { withOwnCodec } from "./own-codec.ts";
import * as variants from "./variants.ts";

/** What a `VARIANT` holds. */
export type Variant =
  | undefined
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Win32Error
  | Automation
  | Unknown
  | NumberArray
  | BigInt64Array
  | BigUint64Array
  | readonly unknown[];

function scopeOf(given: PointerScope): Scope {
  if (given instanceof Scope) return given;
  throw new Fault("this value may hold pointers, so it needs native memory: use alloc, read or write");
}

function variantCodec(isOwned: boolean): Codec {
  const clearing = (bytes: DataView, at: number): (() => void) => {
    const variant = variants.variantIn(bytes, at);
    return () => variants.clearVariant(variant);
  };
  return codec({
    size: variants.VARIANT_SIZE,
    follows: true,
    pointers: true,
    read: (bytes, at, given) => scopeOf(given) && variants.readVariant(bytes, at, automate),
    write(bytes, at, value, given) {
      const scope = scopeOf(given);
      if (!isOwned) return variants.lendVariant(bytes, at, value, scope, automate);
      variants.writeVariant(bytes, at, value);
      scope.unlessDelivered(clearing(bytes, at));
    },
    release: isOwned ? (bytes, at, given) => scopeOf(given).atEnd(clearing(bytes, at)) : undefined,
  });
}

function arrayCodec(isOwned: boolean): Codec {
  const destroying = (address: bigint) => (): void => oleaut32().SafeArrayDestroy(address);
  return codec({
    size: 8,
    follows: true,
    pointers: true,
    read: (bytes, at, given) => scopeOf(given) && variants.readArray(bytes.getBigUint64(at, true), automate),
    write(bytes, at, value, given) {
      if (value === null || typeof value === "bigint") return bytes.setBigUint64(at, value ?? 0n, true);
      if (!variants.isList(value)) throw mismatch("an array, a typed array, an address or null", value);
      const scope = scopeOf(given);
      if (!isOwned) scope.expectOwner();
      const address = variants.makeArray(value);
      bytes.setBigUint64(at, address, true);
      if (isOwned) scope.unlessDelivered(destroying(address));
      else scope.atEnd(destroying(address));
    },
    release: isOwned ? (bytes, at, given) => scopeOf(given).atEnd(destroying(bytes.getBigUint64(at, true))) : undefined,
  });
}

const Stored = c.struct("VARIANT", {
  vt: c.u16,
  wReserved1: c.u16,
  wReserved2: c.u16,
  wReserved3: c.u16,
  pvRecord: c.address,
  pRecInfo: c.address,
});

/** Automation's value of any type. As an output it is owned, by COM's rule. A `{ value }` box passes by reference. */
export const VARIANT: Converted<Variant, Variant | { value: Variant }> = withOwnCodec(Stored, {
  codecFor: (_target, isOwned) => variantCodec(isOwned),
  isOwnedAsOutput: true,
});

type List = Extract<Variant, ArrayLike<unknown>> & object;

/** `SAFEARRAY *`. An Array becomes one of VARIANTs, and a typed array one of its numbers. As an output it is owned. */
export const SAFEARRAY: Converted<unknown[] | Uint8Array | null, List | bigint | null> = withOwnCodec(c.address, {
  codecFor: (_target, isOwned) => arrayCodec(isOwned),
  isOwnedAsOutput: true,
});
