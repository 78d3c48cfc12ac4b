// Pointers to text.
import { countToZero, zero } from "@offsetof/layout-core/codec/bytes";
import { type Codec, codec, mismatch } from "@offsetof/layout-core/codec/codec";
import { textEncoding } from "@offsetof/layout-core/codec/text/encoding";
import { expectNoNul, expectStringSize, type TextEncoding } from "@offsetof/layout-core/codec/text/text-encoding";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { Allocator, StringType } from "@offsetof/layout-core/types/model";
import type { Scope } from "../memory/scope.ts";
import { scratchAddress } from "../memory/scratch.ts";
import { loadPointer, memoryAt, offsetIn, storePointer, windowAt } from "../memory/windows.ts";
import { allocateForC, freeAtEnd, isFirstSight } from "./ownership.ts";
import { type Placer, placeInScratch, placerOf } from "./short-text.ts";

const placers = new WeakMap<Codec, Placer>();

/** For borrowed text in a Unicode encoding. */
export const placerFor = (codec: Codec): Placer | undefined => placers.get(codec);

function readTerminated(address: number, encoding: TextEncoding): string {
  const { unit } = encoding;
  for (let bytes = windowAt(address); ; ) {
    const at = offsetIn(bytes, address);
    const reach = Math.floor((bytes.byteLength - at) / unit);
    const count = countToZero(bytes, at, unit, reach);
    const size = expectStringSize(count * unit);
    if (count < reach) return encoding.get(bytes, at, size);
    bytes = memoryAt(address, size * 2);
  }
}

function readPrefixed(address: number, encoding: TextEncoding): string {
  const head = windowAt(address - 4);
  const size = expectStringSize(head.getUint32(offsetIn(head, address - 4), true));
  if (size % encoding.unit !== 0)
    throw new Fault(`its prefix says ${size} bytes, which are no whole ${encoding.units}`, RangeError);
  const bytes = memoryAt(address, size);
  return encoding.get(bytes, offsetIn(bytes, address), size);
}

export function stringCodec(type: StringType, target: Target, allocator: Allocator | undefined): Codec {
  const encoding = textEncoding(type.encoding, target);
  const prefix = type.prefixed ? 4 : 0;
  const place = prefix || allocator ? undefined : placerOf(type.encoding, target);

  function copyOf(text: unknown, scope: Scope): number {
    if (text === null) return 0;
    if (typeof text !== "string") throw mismatch("string or null", text);
    if (!prefix) expectNoNul(text);
    const size = expectStringSize(encoding.sizeOf(text));
    const total = prefix + size + encoding.unit;
    const start = allocator ? allocateForC(allocator, total, encoding.unit, scope) : scope.take(total, 4);
    const bytes = memoryAt(start, total);
    const at = offsetIn(bytes, start) + prefix;
    if (prefix) bytes.setUint32(at - prefix, size, true);
    encoding.put(bytes, at, text);
    zero(bytes, at + size, encoding.unit);
    return start + prefix;
  }

  const made = codec({
    size: 8,
    follows: true,
    pointers: true,
    write(bytes, at, value, scope: Scope) {
      const short = place && scope.kind === "call" ? placeInScratch(place, value) : -1;
      storePointer(bytes, at, short >= 0 ? scratchAddress() + short : copyOf(value, scope));
    },
    read(bytes, at, scope: Scope) {
      const address = loadPointer(bytes, at);
      if (address === 0) return null;
      scope.holdingAt(address);
      return prefix ? readPrefixed(address, encoding) : readTerminated(address, encoding);
    },
    release:
      allocator &&
      ((bytes, at, space) => {
        const address = loadPointer(bytes, at);
        if (isFirstSight(address, space as Scope)) freeAtEnd(allocator, address - prefix, space as Scope);
      }),
  });
  if (place) placers.set(made, place);
  return made;
}
