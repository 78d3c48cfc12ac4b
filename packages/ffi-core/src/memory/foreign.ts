// Values at addresses that came from C or from a user.
import type { Codec, Linked } from "@offsetof/layout-core/codec/codec";
import { fitted } from "@offsetof/layout-core/codec/sizes";
import { Fault } from "@offsetof/layout-core/fault";
import { limits } from "@offsetof/layout-core/limits";
import { show } from "@offsetof/layout-core/show";
import { type AddressSpace, LOWEST, type Memory, notAnAddress, offsetIn } from "./memory.ts";

/** A value that is ready to be read. */
export interface Found {
  readonly bytes: Memory;
  readonly at: number;
  readonly linked: Linked;
}

/** Bytes that the value at an address takes, where nothing else says how many there are. */
export function measure(space: AddressSpace, codec: Codec, address: number, linked: Linked): number {
  const { flexible } = codec;
  if (!flexible) return codec.size;
  for (let bytes = space.memoryAt(address, codec.size); ; ) {
    const at = offsetIn(bytes, address);
    const reach = bytes.byteLength - at;
    const needed = flexible.measure(bytes, at, reach, linked);
    if (needed <= reach) return needed;
    if (needed > limits.typeSize)
      throw new Fault(`it is larger than the limit of ${limits.typeSize} bytes`, RangeError);
    bytes = space.memoryAt(address, Math.min(Math.max(needed, reach * 2), limits.typeSize));
  }
}

/** All of a value's bytes, for reading only. `room` is how many there are, if that is known. */
export function find(
  space: AddressSpace,
  codec: Codec,
  address: number,
  room: number | undefined,
  linked: Linked,
): Found {
  const bytes = space.snapshotAt(address, room ?? measure(space, codec, address, linked));
  const at = offsetIn(bytes, address);
  return { bytes, at, linked: room === undefined ? linked : fitted(codec, bytes, at, room, linked) };
}

/** Checks that a user's value is an address that can be followed, and gives it as a number. */
export function expectAddress(address: unknown): number {
  if (address === null) throw notAnAddress(0);
  if (typeof address !== "bigint") throw new Fault(`expected an address as a bigint, got ${show(address)}`);
  const number = Number(address);
  if (number < LOWEST || number >= 2 ** 53) throw notAnAddress(address);
  return number;
}
