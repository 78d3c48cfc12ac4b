// Where a vector's values differ from an array's, and a complex number's from a struct's.
import { Fault } from "../fault.ts";
import { formOf, type TypedArray } from "./bytes.ts";
import { type Access, type ArrayShape, type Codec, codec } from "./codec.ts";

/** An array's codec that takes no fewer elements than it has: a missing lane is a mistake, not a zero. */
export function vectorCodec(array: Codec): Codec {
  const shape = array.shape as ArrayShape;
  const write: Access["write"] = (bytes, at, value, scope) => {
    const length = Array.isArray(value) || formOf(value) ? (value as TypedArray).length : shape.count;
    if (length !== shape.count)
      throw new Fault(`expected a vector of ${shape.count} elements, got ${length}`, RangeError);
    array.write(bytes, at, value, scope);
  };
  return codec({ ...array, write, shape: { ...shape, careful: { ...shape.careful, write } } });
}

/** Behind a pointer, a typed array of alternating real and imaginary parts is complex numbers as C stores them. */
export function complexCodec(pair: Codec, part: Codec): Codec {
  // In place, since a record's codec replaces its own functions with generated ones.
  return Object.assign(pair, { forms: part.forms });
}
