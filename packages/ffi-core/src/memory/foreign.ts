// Values at addresses that came from C or from a user.
import type { Codec, Linked } from "@offsetof/layout-core/codec/codec";
import { fitted } from "@offsetof/layout-core/codec/sizes";
import { Fault } from "@offsetof/layout-core/fault";
import { limits } from "@offsetof/layout-core/limits";
import { show } from "@offsetof/layout-core/show";
import { type Memory, memoryAt, notAnAddress, offsetIn } from "./windows.ts";

/** A value that is ready to be read. */
export interface Found {
  readonly bytes: Memory;
  readonly at: number;
  readonly linked: Linked;
}

/** Finds all of a value's bytes. `room` is how many there are, if that is known. */
export function find(codec: Codec, address: number, room: number | undefined, linked: Linked): Found {
  const { flexible } = codec;
  let bytes = memoryAt(address, room ?? codec.size);
  if (room !== undefined) {
    const at = offsetIn(bytes, address);
    return { bytes, at, linked: fitted(codec, bytes, at, room, linked) };
  }
  while (flexible) {
    const at = offsetIn(bytes, address);
    const reach = bytes.byteLength - at;
    const needed = flexible.measure(bytes, at, reach, linked);
    if (needed <= reach) break;
    if (needed > limits.typeSize)
      throw new Fault(`it is larger than the limit of ${limits.typeSize} bytes`, RangeError);
    bytes = memoryAt(address, Math.min(Math.max(needed, reach * 2), limits.typeSize));
  }
  return { bytes, at: offsetIn(bytes, address), linked };
}

/** An address from a user, as one that can be followed. */
export function expectAddress(address: unknown): number {
  if (address === null) throw notAnAddress(0);
  if (typeof address !== "bigint") throw new Fault(`expected an address as a bigint, got ${show(address)}`);
  if (address < 4096n || address >= 2n ** 53n) throw notAnAddress(address);
  return Number(address);
}
