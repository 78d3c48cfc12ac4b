import { blankBytes, copy } from "@offsetof/layout-core/codec/bytes";
import type { AddressSpace } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";

/**
 * Whether equal values share a copy. A callback's results do, since they last as long as the callback. Long lists are
 * written later, so their bytes cannot be compared yet.
 */
export const sharesCopies = (scope: Scope): boolean => scope.kind === "result" && !scope.extras.chain.isDeferring;

/**
 * The address of the `size` bytes that `write` makes. Values of one `owner` whose bytes are equal share it, and it is
 * written anew each time since C may have changed it.
 */
export function sharedCopy(
  space: AddressSpace,
  scope: Scope,
  owner: object,
  size: number,
  align: number,
  write: (bytes: DataView, at: number) => void,
): number {
  const written = blankBytes(size);
  write(written, 0);
  const key = Buffer.from(written.buffer, written.byteOffset, size).toString("latin1");
  const address = scope.reuse(owner, key, () => scope.take(size, align));
  space.fill(address, size, (bytes, at) => copy(bytes, at, written, 0, size));
  return address;
}
