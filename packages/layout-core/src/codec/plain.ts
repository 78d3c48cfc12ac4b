// Values to and from plain bytes, for any target.
import { located } from "../fault.ts";
import { ask } from "../layout/queries.ts";
import { type Target, type TargetLike, targetOf } from "../targets.ts";
import type { Infer, Input } from "../types/infer.ts";
import type { Type } from "../types/model.ts";
import { nameOf } from "../types/resolve.ts";
import { expectAttached, isBuffer, viewOf } from "./bytes.ts";
import { type Codec, mismatch, nowhere } from "./codec.ts";
import { shared } from "./inline.ts";
import { plainCodecOf } from "./plain-codecs.ts";
import { fitted, sizeFor } from "./sizes.ts";

export function expectBytes(bytes: unknown): DataView {
  if (!isBuffer(bytes)) throw mismatch("bytes, such as a Uint8Array", bytes);
  expectAttached(bytes);
  return ArrayBuffer.isView(bytes) ? viewOf(bytes) : new DataView(bytes);
}

/** Runs `use` with a type's codec. An error in the type also names the target, and an error in a value only its path. */
export function withCodec<Result>(
  type: Type,
  like: TargetLike | undefined,
  use: (codec: Codec, target: Target) => Result,
): Result {
  const target = targetOf(like);
  const codec = ask(type, target, () => plainCodecOf(shared(type), target));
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
