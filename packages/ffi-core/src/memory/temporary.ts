import { blankBytes } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Linked } from "@offsetof/layout-core/codec/codec";
import type { Scope } from "./scope.ts";

/** A value's bytes, to be copied into place afterwards, so that a value which fails half-way changes nothing. */
export function encodeToTemporary(codec: Codec, size: number, value: unknown, scope: Scope, linked: Linked): DataView {
  const bytes = blankBytes(size);
  try {
    codec.write(bytes, 0, value, scope, linked);
  } catch (error) {
    scope.end();
    throw error;
  }
  scope.isDelivered = true;
  return bytes;
}

/** Ends the scope of a temporary that will not be used, and takes back what was to change hands. */
export function discard(scope: Scope): void {
  scope.isDelivered = false;
  scope.end();
}
