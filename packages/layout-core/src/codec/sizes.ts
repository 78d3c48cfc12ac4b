// How many bytes a value takes, and whether it has room.
import { Fault } from "../fault.ts";
import type { Codec, Linked } from "./codec.ts";

/** Bytes that writing a value takes. */
export function sizeFor(codec: Codec, value: unknown, linked?: Linked): number {
  return codec.flexible ? codec.flexible.sizeFor(value, linked) : codec.size;
}

/** Checks that the value in memory lies within `room` bytes, and returns the `linked` to read it with. */
export function fitted(codec: Codec, bytes: DataView, at: number, room: number, given?: Linked): Linked {
  const linked = codec.flexible?.open ? room : given;
  const needed = codec.flexible ? codec.flexible.measure(bytes, at, room, linked) : codec.size;
  if (needed <= room) return linked;
  throw new Fault(
    `it takes ${codec.flexible ? "at least " : ""}${needed} bytes, and there are only ${room}`,
    RangeError,
  );
}

/** Bytes that writing a value takes. Throws if that is more than `room`. */
export function sizeWithin(room: number, codec: Codec, value: unknown, linked: Linked): number {
  const size = sizeFor(codec, value, linked);
  if (size <= room) return size;
  throw new Fault(`the value takes ${size} bytes, and there is room for ${room}`, RangeError);
}
