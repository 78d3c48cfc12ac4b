// Integers that C programs fill with values of the other sign, or with addresses, as Win32 does with flags and LPARAMs.
import type { Scalar } from "../layout/scalars.ts";
import type { Addressed } from "../types/infer.ts";
import type { ScalarType } from "../types/model.ts";
import { type Codec, codec } from "./codec.ts";

/** `strict`, which also writes any value that fits its width with either sign. The usual values are as fast as before. */
export function lenientCodec(strict: Codec, alsoTakes: ScalarType["alsoTakes"], { size, signed, wide }: Scalar): Codec {
  function stored(given: unknown): unknown {
    const value = (alsoTakes === "addresses" && (given as Addressed | null)?.address) || given;
    if (!Number.isSafeInteger(value) && !(wide && typeof value === "bigint")) return value;
    const integer = BigInt(value as number | bigint);
    const [asSigned, asUnsigned] = [BigInt.asIntN(size * 8, integer), BigInt.asUintN(size * 8, integer)];
    if (integer !== asSigned && integer !== asUnsigned) return value;
    const bits = signed ? asSigned : asUnsigned;
    return wide ? bits : Number(bits);
  }
  return codec({ ...strict, write: (bytes, at, value, space) => strict.write(bytes, at, stored(value), space) });
}
