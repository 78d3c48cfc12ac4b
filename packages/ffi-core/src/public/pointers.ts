// What lies at an address, without a copy or a Block, and the ways to get a typed pointer.
import { textEncoding } from "@offsetof/layout-core/codec/text/encoding";
import { expectStringSize } from "@offsetof/layout-core/codec/text/text-encoding";
import { Fault, locating } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { expectName, expectType } from "@offsetof/layout-core/types/define";
import type { Addressed } from "@offsetof/layout-core/types/infer";
import type { Encoding, Type } from "@offsetof/layout-core/types/model";
import type { CodeUnit } from "@offsetof/layout-core/types/pointers";
import { nameOf } from "@offsetof/layout-core/types/resolve";
import type { Holding, Pointer, TypedArray } from "@offsetof/layout-core/types/typed-pointers";
import type { View } from "@offsetof/layout-core/view/view";
import { nativeOrigin } from "../calls/function.ts";
import { runnableTarget, type TargetOption } from "../linkers/native.ts";
import { addressSpace } from "../memory/address-space.ts";
import { expectAddress } from "../memory/foreign.ts";
import { isA, isLendable, lifetime, loan } from "../memory/loan.ts";
import { expectLive } from "../memory/scope.ts";
import { bufferAt, expectAligned, expectArrayClass, expectWhole } from "../memory/typed-arrays.ts";
import { addressOfView } from "../pointers/copied.ts";
import { readSized, readTerminated } from "../pointers/strings.ts";
import { hostTarget } from "../system/symbols.ts";
import { type Destination, pointedView } from "./pointed-views.ts";

function liveAddress(address: unknown): number {
  const start = expectAddress(address);
  expectLive(start);
  return start;
}

/** A typed array over `count` numbers in C's memory. Nothing is copied, so it must not be used once C has freed them. */
export function arrayAt<T extends Type<number | bigint, never>>(
  type: T,
  address: Pointer<NoInfer<T>> | null,
  count: number | bigint,
  options?: TargetOption,
): TypedArray<T> {
  expectType(type, "arrayAt");
  return locating("arrayAt", () => {
    const Form = expectArrayClass(type, runnableTarget(options));
    const length = expectWhole(count, "a count");
    // C often has NULL for an empty array.
    const start = length === 0 && address === null ? 0 : liveAddress(address);
    expectAligned(start, Form);
    return new Form(bufferAt(addressSpace(), start, length * Form.BYTES_PER_ELEMENT), 0, length) as TypedArray<T>;
  });
}

/** The text at an address: `length` code units, NULs included, or without a length all up to the first NUL. */
export function stringAt(
  address: Pointer<CodeUnit> | null,
  length?: number | bigint,
  encoding: Encoding = "utf8",
): string {
  expectName(encoding, "stringAt");
  return locating("stringAt", () => {
    const text = textEncoding(encoding, hostTarget());
    if (length === undefined) return readTerminated(addressSpace(), liveAddress(address), text);
    const size = expectStringSize(expectWhole(length, "a length") * text.unit);
    return size === 0 && address === null ? "" : readSized(addressSpace(), liveAddress(address), size, text);
  });
}

function destinationOf(given: unknown): Destination {
  if (!isLendable(given)) return { pointer: given };
  const pointer = (given as object as Addressed).address;
  const size = isA("Block", given) ? given[loan]?.size : undefined;
  return { pointer, size: size === Infinity ? undefined : size, lifetime: given[lifetime] };
}

/**
 * A live view of `pointer[index]`. One that was made from a Block or a Handle refuses to be used once that is closed.
 *
 * An index into a Block is checked.
 */
export function viewAt<T extends Type>(
  type: T,
  pointer: Pointer<NoInfer<T>> | Holding<NoInfer<T>> | null,
  index: number | bigint = 0,
  options?: TargetOption,
): View<T, true> {
  expectType(type, "viewAt");
  const target = runnableTarget(options);
  return locating(
    nameOf(type, target),
    () => pointedView(type, target, destinationOf(pointer), index) as View<T, true>,
  );
}

/** C's `&`: the pointer to a record or an array, from its view. */
export function addressOf<T = Type>(view: object & { readonly "~of"?: () => T }): Pointer<T> {
  return locating("addressOf", () => {
    const address = addressOfView(view);
    if (address !== undefined) return BigInt(address);
    throw new Fault(`expected the view of a record or an array in native memory, got ${show(view)}`);
  });
}

/**
 * C's `(T *)`: the same address as a pointer to another type.
 *
 * To a `c.fn` it casts a Callback or a bound C function of any signature, as GLib's `G_CALLBACK` does.
 */
export function cast<T extends Type, From extends bigint | Addressed | null | CastFunction<T>>(
  type: T,
  pointer: From,
): Pointer<T> | Extract<From, null> {
  expectType(type, "cast");
  if (pointer === null || typeof pointer === "bigint") return pointer as bigint;
  if (isLendable(pointer)) return (pointer as Addressed).address;
  const callee = nativeOrigin(pointer)?.callee;
  if (callee) return BigInt(callee.address);
  const cure = typeof pointer === "function" ? ": C needs its signature, so cast callback(type, f)" : "";
  throw new TypeError(
    `cast: expected an address as a bigint, null, a Block, a Handle, a Callback or a C function, got ${show(pointer)}${cure}`,
  );
}

type CastFunction<T> = T extends { readonly kind: "fn" } ? (...args: never[]) => unknown : never;
