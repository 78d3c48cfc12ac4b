import { blankBytes, copy } from "../codec/bytes.ts";
import { expectBytes, withCodec } from "../codec/plain.ts";
import { nowhere } from "../codec/siblings.ts";
import { fitted, sizeWithin } from "../codec/sizes.ts";
import type { TargetLike } from "../targets.ts";
import type { Infer, IsBoxed } from "../types/infer.ts";
import type { Type } from "../types/model.ts";
import { nameOf } from "../types/resolve.ts";
import type { Anchor } from "./anchor.ts";
import { plainView } from "./live.ts";

type Live<Value> = Value extends Uint8Array
  ? number[]
  : Value extends { readonly address: bigint; close(): void } | ((...args: never[]) => unknown)
    ? Value
    : Value extends object
      ? { [K in keyof Value]: Live<Value[K]> }
      : Value;

/** A live view of a `T`: the record or array itself, and for any other type a `{ value }` box. */
export type View<T> = IsBoxed<T> extends true ? { value: Infer<T> } : Live<Infer<T>>;

/** A live view of `bytes` as a type on a target: reading and assigning its members reads and writes the bytes. */
export function view<T extends Type>(type: T, bytes: ArrayBufferView | ArrayBuffer, target?: TargetLike): View<T> {
  return withCodec(type, target, (whole, on) => {
    const memory = expectBytes(bytes);
    const end = memory.byteLength;
    fitted(whole, memory, 0, end);
    const anchor: Anchor = {
      bytes: memory,
      lives: undefined,
      end,
      space: () => nowhere,
      assign(codec, at, value, linked) {
        const draft = blankBytes(sizeWithin(end - at, codec, value, linked));
        codec.write(draft, 0, value, nowhere, linked);
        copy(memory, at, draft, 0, draft.byteLength);
      },
    };
    return plainView(type, on, anchor, 0, nameOf(type, on)) as View<T>;
  });
}
