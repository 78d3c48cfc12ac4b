import type { Target } from "../targets.ts";
import { type Codec, codec, mismatch, type PointerScope } from "./codec.ts";
import { integerCodec } from "./integers.ts";

/** A pointer as a `bigint` or `null`. `addressOf` says what any other object stands for, or refuses it. */
export function addressCodec(
  { pointerSize: size, littleEndian }: Target,
  addressOf: (value: unknown, scope: PointerScope) => bigint = (value) => {
    throw mismatch("a bigint or null", value);
  },
): Codec {
  const integer = integerCodec({ class: "integer", size, align: size, signed: false, wide: true }, littleEndian);
  return codec({
    size,
    pointers: true,
    shape: size === 8 ? { kind: "number", accessor: "BigUint64", littleEndian, value: "address" } : undefined,
    read: (bytes, at, scope) => integer.read(bytes, at, scope) || null,
    write(bytes, at, value, scope) {
      integer.write(
        bytes,
        at,
        value === null ? 0n : typeof value === "bigint" ? value : addressOf(value, scope),
        scope,
      );
    },
  });
}
