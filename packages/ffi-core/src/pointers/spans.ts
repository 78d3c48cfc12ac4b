// `c.span`: counted numbers as a typed array over C's memory.
import type { Linked } from "@offsetof/layout-core/codec/codec";
import type { ArrayType } from "@offsetof/layout-core/types/model";
import type { Thing } from "../memory/owner.ts";
import { isInScratch, type Scope } from "../memory/scope.ts";
import { bufferAt, expectAligned, expectArrayClass } from "../memory/typed-arrays.ts";
import { isStillAt } from "./addresses.ts";
import { recordThings, thingsBehind } from "./needs.ts";
import type { Pointee } from "./pointee.ts";

/** `old` is what the pointer was given before C ran. */
type SpanReader = (address: number, old: unknown, scope: Scope, linked: Linked) => unknown;

export function spanReader(elements: Pointee): SpanReader {
  const { target, space } = elements.linker;
  const Form = expectArrayClass((elements.type as ArrayType).element, target);
  return (address, old, scope, linked) => {
    const size = elements.bytesFor(linked);
    const length = size / Form.BYTES_PER_ELEMENT;
    // The caller's own array keeps its memory alive, which a new buffer over the same bytes would not.
    if (old instanceof Form && size <= old.byteLength && isStillAt(old, BigInt(address)))
      return size === old.byteLength ? old : new Form(old.buffer as ArrayBuffer, old.byteOffset, length);
    // `find` throws if the count reaches past memory whose size is known.
    if (scope.regionAt(address)) elements.find(address, scope, linked);
    expectAligned(address, Form);
    const buffer = bufferAt(space, address, size);
    // A copy that was made for the call ends with the call.
    const isInCopy = (thing: Thing): boolean =>
      thing.kind === "copy" && address >= thing.address && address < thing.end;
    if (scope.isCall && (isInScratch(address) || scope.things.some(isInCopy)))
      return new Form(buffer.slice(0), 0, length);
    // The memory may belong to a handle or a buffer of the call, which the collector must not take while it is in view.
    if (scope.lent) recordThings.set(buffer, thingsBehind(scope.lent));
    return new Form(buffer, 0, length);
  };
}
