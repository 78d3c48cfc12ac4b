import { blankBytes, copy } from "../codec/bytes.ts";
import { nowhere } from "../codec/codec.ts";
import { expectBytes, withCodec } from "../codec/plain.ts";
import { fitted, sizeWithin } from "../codec/sizes.ts";
import type { TargetLike } from "../targets.ts";
import type { Type } from "../types/model.ts";
import { nameOf } from "../types/resolve.ts";
import type { Anchor } from "./anchor.ts";
import { plainView } from "./live.ts";
import type { View } from "./view-types.ts";

export type { View };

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
      scope: () => nowhere,
      draft(codec, at, value, linked) {
        const draft = blankBytes(sizeWithin(end - at, codec, value, linked));
        codec.write(draft, 0, value, nowhere, linked);
        return { commit: () => copy(memory, at, draft, 0, draft.byteLength) };
      },
    };
    return plainView(type, on, anchor, 0, nameOf(type, on)) as View<T>;
  });
}
