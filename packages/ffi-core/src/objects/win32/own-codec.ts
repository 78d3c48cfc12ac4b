// Types that only `offsetof/win32` knows how to move. They bring their codec, so other programs never load it.

import { define } from "@offsetof/layout-core/types/define";
import type { Converted } from "@offsetof/layout-core/types/derived";
import type { ConvertedType, Type } from "@offsetof/layout-core/types/model";

const unchanged = (value: unknown): unknown => value;

/** The bytes of `stored`, with the values that its own codec gives them. */
export function withOwnCodec<Out, In = Out>(
  stored: Type,
  own: Pick<ConvertedType, "codecFor" | "isOwnedAsOutput">,
): Converted<Out, In> {
  return define({ kind: "converted", type: stored, read: unchanged, write: unchanged, keepsBits: false, ...own }, [
    stored,
  ]);
}
