import { Fault } from "../fault.ts";
import { hostIsLittleEndian } from "./bytes.ts";
import { type Codec, codec, mismatch } from "./codec.ts";

/** `float` or `double`. A number is rounded to a `float`, but one too large for it is refused. */
export function floatCodec(size: number, littleEndian: boolean): Codec {
  const accessor = size === 4 ? "Float32" : "Float64";
  return codec({
    size,
    shape: { kind: "number", accessor, littleEndian, value: "number" },
    forms: littleEndian === hostIsLittleEndian ? [`${accessor}Array`] : [],
    read: (bytes, at) => (size === 4 ? bytes.getFloat32(at, littleEndian) : bytes.getFloat64(at, littleEndian)),
    write(bytes, at, value) {
      if (typeof value !== "number") throw mismatch("number", value);
      if (size === 8) return bytes.setFloat64(at, value, littleEndian);
      if (Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
        throw new Fault(`${value} is out of range for a float`, RangeError);
      }
      bytes.setFloat32(at, value, littleEndian);
    },
  });
}
