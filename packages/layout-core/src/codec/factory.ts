// From a type to its codec. What a pointer means is left to the caller: plain bytes have nothing behind one.
import { cachedPerTarget } from "../cache.ts";
import { Fault, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import { isLittleEndian, type Scalar, scalarOf } from "../layout/scalars.ts";
import type { Target } from "../targets.ts";
import type { EnumType, OwnedType, ScalarType, Type } from "../types/model.ts";
import { partOf, peel, type Stored } from "../types/resolve.ts";
import { u8 } from "../types/scalars.ts";
import { arrayCodec, bytesCodec } from "./arrays.ts";
import type { Codec } from "./codec.ts";
import { convertedCodec } from "./converted.ts";
import { enclosed } from "./enclosed.ts";
import type { CodecOf } from "./fields.ts";
import { float16Codec } from "./float16.ts";
import { floatCodec } from "./floats.ts";
import { integerCodec } from "./integers.ts";
import { lenientCodec } from "./lenient-integers.ts";
import { longDoubleCodec } from "./long-double.ts";
import { complexCodec, vectorCodec } from "./numeric.ts";
import { structCodec } from "./structs.ts";
import { taggedCodec } from "./tagged.ts";
import { charsCodec } from "./text/chars.ts";
import { textEncoding } from "./text/encoding.ts";
import { unionCodec } from "./unions.ts";

export type AnyPointer = Extract<Stored, { kind: "address" | "string" | "pointer" | "fn" | "handle" | "object" }>;

/** Makes the codec of a pointer. `owner` is the `c.owned` around it, if there is one. */
export type PointerCodecs = (type: AnyPointer, target: Target, owner: OwnedType | undefined) => Codec;

function scalarCodec(type: ScalarType | EnumType, target: Target): Codec {
  const scalar = scalarOf(type, target) as Scalar;
  const littleEndian = isLittleEndian(scalar, target);
  if (type.kind === "scalar" && type.alsoTakes)
    return lenientCodec(integerCodec(scalar, littleEndian), type.alsoTakes, scalar);
  if (scalar.class !== "float")
    return integerCodec(scalar, littleEndian, type.kind === "scalar" && type.name === "char");
  if (scalar.size === 2) return float16Codec(littleEndian);
  return scalar.size > 8 ? longDoubleCodec(target) : floatCodec(scalar.size, littleEndian);
}

export function codecFactory(pointerCodec: PointerCodecs): CodecOf {
  function ownedCodec(owner: OwnedType, owned: Type, target: Target): Codec {
    const type = peel(owned, target, ["typedef", "owned"]);
    if (type.kind === "converted")
      return type.codecFor?.(target, true) ?? convertedCodec(type, ownedCodec(owner, type.type, target));
    if (type.kind === "string" || type.kind === "handle" || (type.kind === "pointer" && type.direction === "in")) {
      return pointerCodec(type, target, owner);
    }
    throw new Fault("c.owned goes around a string, a c.ptr or a c.handle, and inside any c.out or c.inout");
  }

  const codecOf: CodecOf = cachedPerTarget((given: Type, target): Codec => {
    extentOf(given, target);
    const type = peel(given, target, ["typedef"]);
    if (type !== given) return codecOf(type, target);
    switch (type.kind) {
      case "void":
      case "opaque":
        throw new Fault("an incomplete type has no values");
      case "scalar":
      case "enum":
        return scalarCodec(type, target);
      case "chars":
        return charsCodec(type, textEncoding(type.encoding, target));
      case "bytes":
        return bytesCodec(codecOf(u8, target), type.length);
      case "array": {
        const array = arrayCodec(
          enclosed(elementCodec(type.element, target)),
          type.length,
          extentOf(type, target).size,
        );
        return type.vector ? vectorCodec(array) : array;
      }
      case "struct":
        if (type.complex) return complexCodec(structCodec(type, target, codecOf), codecOf(partOf(type), target));
        return structCodec(type, target, codecOf);
      case "union":
        return unionCodec(type, target, codecOf);
      case "tagged":
        return taggedCodec(type, target, codecOf);
      case "converted":
        return type.codecFor?.(target, false) ?? convertedCodec(type, codecOf(type.type, target));
      case "owned":
        return ownedCodec(type, type.type, target);
      default:
        if (type.kind !== "pointer" || type.direction === "in") return pointerCodec(type, target, undefined);
        throw new Fault(`c.${type.direction} is for a parameter itself: anywhere else, use c.ptr`);
    }
  });

  function elementCodec(type: Type, target: Target): Codec {
    try {
      return codecOf(type, target);
    } catch (error) {
      throw within(error, "[]");
    }
  }
  return codecOf;
}
