import { Fault } from "../fault.ts";
import type { ConvertedType } from "../types/model.ts";
import { toSafeNumber } from "../types/safe-number.ts";
import { type Codec, codec, type PointerScope } from "./codec.ts";

/** Pointer codecs fill in long lists later, to avoid recursion. `settled` makes them finish before it returns. */
interface Settling extends PointerScope {
  settled?<Result>(work: () => Result): Result;
}

/** Runs a user's conversion, so that what it throws gets a path. */
function attempt(convert: (value: unknown) => unknown, value: unknown): unknown {
  try {
    return convert(value);
  } catch (error) {
    if (error instanceof Fault || !(error instanceof Error)) throw error;
    throw new Fault(error.message, error instanceof RangeError ? RangeError : TypeError, error);
  }
}

/** `c.asNumber` of a little-endian 64-bit integer, without a bigint. `general` handles all but safe integers. */
function safeNumberCodec(general: Codec, isSigned: boolean): Codec {
  return codec({
    size: 8,
    write(bytes, at, value, scope) {
      if (!Number.isSafeInteger(value) || (!isSigned && (value as number) < 0))
        return general.write(bytes, at, value, scope);
      bytes.setInt32(at, value as number, true);
      bytes.setInt32(at + 4, Math.floor((value as number) / 4294967296), true);
    },
    read(bytes, at, scope) {
      const high = isSigned ? bytes.getInt32(at + 4, true) : bytes.getUint32(at + 4, true);
      const value = high * 4294967296 + bytes.getUint32(at, true);
      return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : general.read(bytes, at, scope);
    },
  });
}

/** `c.convert`: the bytes of `inner`, with another value. */
export function convertedCodec(type: ConvertedType, inner: Codec): Codec {
  const [general, { shape }] = [generalCodec(type, inner), inner];
  const isWide = shape?.kind === "number" && shape.value === "bigint" && shape.littleEndian && !shape.bits;
  return isWide && type.read === toSafeNumber ? safeNumberCodec(general, shape.accessor === "BigInt64") : general;
}

function generalCodec(type: ConvertedType, inner: Codec): Codec {
  const { dependence, flexible } = inner;
  const stored = (value: unknown): unknown => attempt(type.write, value);
  const read: Codec["read"] = (bytes, at, scope: Settling, linked) => {
    if (!inner.follows || !scope.settled) return attempt(type.read, inner.read(bytes, at, scope, linked));
    return attempt(
      type.read,
      scope.settled(() => inner.read(bytes, at, scope, linked)),
    );
  };
  return codec({
    size: inner.size,
    follows: inner.follows,
    pointers: inner.pointers,
    seed: inner.seed,
    release: inner.release,
    dependence: dependence && { ...dependence, implied: (value) => dependence.implied(stored(value)) },
    flexible: flexible && {
      ...flexible,
      sizeFor: (value, linked) => flexible.sizeFor(value === undefined ? value : stored(value), linked),
    },
    write: (bytes, at, value, scope, linked) => inner.write(bytes, at, stored(value), scope, linked),
    read,
  });
}
