import { blankBytes } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Linked } from "@offsetof/layout-core/codec/codec";
import type { Scope } from "./scope.ts";

/** A value's bytes, to be copied into place afterwards, so that a value which fails half-way changes nothing. */
export function encodeDraft(codec: Codec, size: number, value: unknown, scope: Scope, linked: Linked): DataView {
  const bytes = blankBytes(size);
  try {
    codec.write(bytes, 0, value, scope, linked);
  } catch (error) {
    scope.end();
    throw error;
  }
  return bytes;
}

/** As {@link encodeDraft}, for bytes that are sure to reach C. Their `c.owned` parts count as handed over at once. */
export function encodeToTemporary(codec: Codec, size: number, value: unknown, scope: Scope, linked: Linked): DataView {
  const bytes = encodeDraft(codec, size, value, scope, linked);
  scope.deliver();
  return bytes;
}
