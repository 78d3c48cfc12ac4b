// `c.span`: counted numbers as a typed array over C's memory.
import type { Linked } from "@offsetof/layout-core/codec/codec";
import type { ArrayType } from "@offsetof/layout-core/types/model";
import type { Scope } from "../memory/scope.ts";
import { SCRATCH_SIZE, scratchAddress } from "../memory/scratch.ts";
import { bufferAt, expectAligned, expectArrayClass } from "../memory/typed-arrays.ts";
import { isStillAt } from "./addresses.ts";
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
    // It refuses a count that reaches past memory whose size is known.
    if (scope.regionAt(address)) elements.find(address, scope, linked);
    expectAligned(address, Form);
    const buffer = bufferAt(space, address, size);
    // A copy that was made for the call ends with the call.
    const isInScratch = address >= scratchAddress() && address < scratchAddress() + SCRATCH_SIZE;
    const isFleeting = scope.isCall && (isInScratch || scope.extras.regions?.hasCopyAround(address));
    return new Form(isFleeting ? buffer.slice(0) : buffer, 0, length);
  };
}
