// Values to and from plain bytes, for any target.
import { Fault, located } from "../fault.ts";
import { ask } from "../layout/queries.ts";
import { show } from "../show.ts";
import { type Target, type TargetLike, targetOf } from "../targets.ts";
import type { Infer, Input } from "../types/infer.ts";
import type { Type } from "../types/model.ts";
import { nameOf } from "../types/resolve.ts";
import { addressCodec } from "./addresses.ts";
import { expectAttached, isBuffer, viewOf } from "./bytes.ts";
import { type Codec, codec, type Linked, mismatch } from "./codec.ts";
import { codecFactory } from "./factory.ts";
import { nowhere } from "./siblings.ts";
import type { CodecOf } from "./slots.ts";

const cure = "plain bytes have no memory behind a pointer: use c.address, or alloc and read";

/** Codecs for bytes that belong to no process, where every pointer but a `c.address` can only be NULL. */
export const plainCodecOf: CodecOf = codecFactory((type, target) => {
  const address = addressCodec(target);
  if (type.kind === "address") return address;
  return codec({
    size: address.size,
    follows: true,
    pointers: true,
    write(bytes, at, value, space) {
      if (value !== null)
        throw new Fault(`expected ${type.kind === "string" ? "string or " : ""}null, got ${show(value)}; ${cure}`);
      address.write(bytes, at, null, space);
    },
    read(bytes, at, space) {
      if (address.read(bytes, at, space) !== null) throw new Fault(`the pointer is not NULL, and ${cure}`);
      return null;
    },
  });
});

/** Bytes that writing a value takes. */
export function sizeFor(codec: Codec, value: unknown, linked?: Linked): number {
  return codec.flexible ? codec.flexible.sizeFor(value, linked) : codec.size;
}

/** Makes sure that a value lies within `room` bytes, and gives what its codec is to be told. */
export function fitted(codec: Codec, bytes: DataView, at: number, room: number, given?: Linked): Linked {
  const linked = codec.flexible?.open ? room : given;
  const needed = codec.flexible ? codec.flexible.measure(bytes, at, room, linked) : codec.size;
  if (needed <= room) return linked;
  throw new Fault(
    `it takes ${codec.flexible ? "at least " : ""}${needed} bytes, and there are only ${room}`,
    RangeError,
  );
}

export function expectBytes(bytes: unknown): DataView {
  if (!isBuffer(bytes)) throw mismatch("bytes, such as a Uint8Array", bytes);
  expectAttached(bytes);
  return ArrayBuffer.isView(bytes) ? viewOf(bytes) : new DataView(bytes);
}

/** A fault in the type is told with its target; a fault in a value, by its path alone. */
export function withCodec<Result>(
  type: Type,
  like: TargetLike | undefined,
  use: (codec: Codec, target: Target) => Result,
): Result {
  const target = targetOf(like);
  const codec = ask(type, target, () => plainCodecOf(type, target));
  try {
    return use(codec, target);
  } catch (error) {
    throw located(error, nameOf(type, target));
  }
}

/** The bytes of a value on a target. Padding and members left out are zeros. */
export function encode<T extends Type>(type: T, value: Input<T>, target?: TargetLike): Uint8Array {
  return withCodec(type, target, (codec) => {
    const bytes = new Uint8Array(sizeFor(codec, value));
    codec.write(new DataView(bytes.buffer), 0, value, nowhere);
    return bytes;
  });
}

/** The value at the start of `bytes` on a target. */
export function decode<T extends Type>(type: T, bytes: ArrayBufferView | ArrayBuffer, target?: TargetLike): Infer<T> {
  return withCodec(type, target, (codec) => {
    const view = expectBytes(bytes);
    return codec.read(view, 0, nowhere, fitted(codec, view, 0, view.byteLength)) as Infer<T>;
  });
}
