// Pointers to text.
import { countToZero, zero } from "@offsetof/layout-core/codec/bytes";
import { type Codec, codec, mismatch } from "@offsetof/layout-core/codec/codec";
import { textEncoding } from "@offsetof/layout-core/codec/text/encoding";
import { expectNoNul, expectStringSize, type TextEncoding } from "@offsetof/layout-core/codec/text/text-encoding";
import { Fault } from "@offsetof/layout-core/fault";
import type { Allocator, StringType } from "@offsetof/layout-core/types/model";
import {
  type AddressSpace,
  canBeFollowed,
  loadPointer,
  notAnAddress,
  offsetIn,
  storePointer,
} from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import { scratchAddress, takeScratch } from "../memory/scratch.ts";
import { addressOfEncoded } from "./encoded-text.ts";
import type { Linker } from "./linker.ts";
import { allocateForC, freeAtEnd, isFirstSight } from "./ownership.ts";
import { type QuickText, quickTextFor, SHORT_ROOM } from "./quick-text.ts";

/** A pointer to text in a Unicode encoding. It has an allocator if it is owned. */
export interface UnicodeText {
  readonly text: QuickText;
  readonly allocator: Allocator | undefined;
}

const unicodeTexts = new WeakMap<Codec, UnicodeText>();

export const unicodeTextOf = (codec: Codec): UnicodeText | undefined => unicodeTexts.get(codec);

export function readSized(space: AddressSpace, address: number, size: number, encoding: TextEncoding): string {
  const bytes = space.snapshotAt(address, size);
  return encoding.get(bytes, offsetIn(bytes, address), size);
}

export function readTerminated(space: AddressSpace, address: number, encoding: TextEncoding): string {
  const { unit } = encoding;
  for (let bytes = space.memoryAt(address, unit); ; ) {
    const at = offsetIn(bytes, address);
    const reach = Math.floor((bytes.byteLength - at) / unit);
    const count = countToZero(bytes, at, unit, reach);
    const size = expectStringSize(count * unit);
    if (count < reach) return readSized(space, address, size, encoding);
    bytes = space.memoryAt(address, size * 2);
  }
}

function readPrefixed(space: AddressSpace, address: number, encoding: TextEncoding): string {
  const head = space.snapshotAt(address - 4, 4);
  const size = expectStringSize(head.getUint32(offsetIn(head, address - 4), true));
  if (size % encoding.unit !== 0)
    throw new Fault(`its prefix says ${size} bytes, which are no whole ${encoding.units}`, RangeError);
  return readSized(space, address, size, encoding);
}

/** The address of a copy that lasts as long as a synchronous call, or 0 for text that takes more care. */
function quickCopy({ placeShort, placeIn }: QuickText, text: string, scope: Scope): number {
  const at = text.length * 4 < SHORT_ROOM ? takeScratch(text.length * 4 + 4) : -1;
  return at >= 0 && placeShort(text, at) ? scratchAddress() + at : placeIn(scope, text);
}

/** What Windows' `MAKEINTRESOURCE` makes: a pointer below any address, which stands for a number. */
const isOrdinal = (value: unknown): boolean =>
  (typeof value === "bigint" || Number.isInteger(value)) && (value as number) > 0 && (value as number) <= 0xffff;

export function stringCodec(type: StringType, { target, space }: Linker, allocator: Allocator | undefined): Codec {
  const encoding = textEncoding(type.encoding, target);
  const prefix = type.prefixed ? 4 : 0;
  const quick = prefix ? undefined : quickTextFor(type.encoding, target);

  function copyOf(text: string, scope: Scope): number {
    if (!prefix) expectNoNul(text);
    const size = expectStringSize(encoding.sizeOf(text));
    const total = prefix + size + encoding.unit;
    const start = allocator
      ? allocateForC(allocator, total, encoding.unit, scope)
      : scope.reuse(made, text, () => scope.take(total, 4));
    space.fill(start, total, (bytes, at) => {
      if (prefix) bytes.setUint32(at, size, true);
      encoding.put(bytes, at + prefix, text);
      zero(bytes, at + prefix + size, encoding.unit);
    });
    return start + prefix;
  }

  function addressFor(value: unknown, scope: Scope): number {
    if (value === null) return 0;
    if (type.ordinals && !allocator && isOrdinal(value)) return Number(value);
    if (typeof value !== "string" && type.bytes) return addressOfEncoded(value, encoding.unit, space, allocator, scope);
    if (typeof value !== "string") throw mismatch("string or null", value);
    return (quick && !allocator && scope.kind === "call" && quickCopy(quick, value, scope)) || copyOf(value, scope);
  }

  const made = codec({
    size: 8,
    follows: true,
    pointers: true,
    write: (bytes, at, value, scope: Scope) => storePointer(bytes, at, addressFor(value, scope)),
    read(bytes, at, scope: Scope) {
      const address = loadPointer(bytes, at);
      if (address === 0) return null;
      if (type.ordinals && isOrdinal(address)) return `#${address}`;
      if (!canBeFollowed(address)) throw notAnAddress(address);
      scope.regionAt(address);
      if (prefix) return readPrefixed(space, address, encoding);
      return quick?.read(address) ?? readTerminated(space, address, encoding);
    },
    release:
      allocator &&
      ((bytes, at, scope) => {
        const address = loadPointer(bytes, at);
        if (isFirstSight(address, scope as Scope)) freeAtEnd(allocator, address - prefix, scope as Scope);
      }),
  });
  if (quick) unicodeTexts.set(made, { text: quick, allocator });
  return made;
}
