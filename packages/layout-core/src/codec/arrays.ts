// Arrays of any element, and runs of bytes.
import { Fault, within } from "../fault.ts";
import { limits } from "../limits.ts";
import type { Length } from "../types/model.ts";
import {
  bytesAt,
  copy,
  countToZero,
  expectAttached,
  formOf,
  putBytes,
  type TypedArray,
  viewOf,
  zero,
} from "./bytes.ts";
import { type Access, type Codec, codec, type Dependence, mismatch, type PointerScope } from "./codec.ts";
import { countsOf } from "./counts.ts";
import { generateLoops, type Loops } from "./generate/loops.ts";
import { keepText, restoreText } from "./hidden.ts";

function lengthOf(value: unknown): number {
  if (Array.isArray(value)) return value.length;
  if (!formOf(value)) throw mismatch("an array", value);
  expectAttached(value as TypedArray);
  return (value as TypedArray).length;
}

/** Whether `value` is a typed array whose bytes are already an array of `element` as C stores it. */
function isFormOf(element: Codec, value: unknown): boolean {
  return (
    element.shape?.kind !== "array" &&
    element.forms.includes(formOf(value) ?? "") &&
    (value as Int8Array).BYTES_PER_ELEMENT === element.size
  );
}

function forEachIndex(count: number, visit: (index: number) => void): void {
  let index = 0;
  try {
    for (; index < count; index++) visit(index);
  } catch (error) {
    throw within(error, `[${index}]`);
  }
}

function carefulLoops(element: Codec): Loops {
  const stride = element.size;
  return {
    write(bytes, at, values, count, scope, linked) {
      forEachIndex(count, (index) => {
        const [value, where] = [values[index], at + index * stride];
        if (!element.hides || !restoreText(values, `${index}`, value, element, bytes, where))
          element.write(bytes, where, value, scope, linked);
      });
    },
    update(bytes, at, values, count, scope, linked) {
      forEachIndex(count, (index) => {
        const old = values[index];
        values[index] = element.update(bytes, at + index * stride, old, scope, linked);
        if (element.hides) keepText(values, `${index}`, element, bytes, at + index * stride, old);
      });
    },
  };
}

const elementLoops = new WeakMap<Codec, Loops>();

/** Arrays of one element share their loops, whatever their lengths. */
export function loopsOf(element: Codec): Loops {
  const loops = elementLoops.get(element) ?? generateLoops(element) ?? carefulLoops(element);
  elementLoops.set(element, loops);
  return loops;
}

/** Reads into a typed array. One of another element type would silently wrap or round, so each value is checked. */
function updateTyped(
  element: Codec,
  bytes: DataView,
  at: number,
  old: TypedArray,
  count: number,
  scope: PointerScope,
): void {
  if (isFormOf(element, old)) {
    copy(viewOf(old), 0, bytes, at, count * element.size);
    return;
  }
  forEachIndex(count, (index) => {
    const value = element.read(bytes, at + index * element.size, scope) as number | bigint;
    const isBig = typeof old[index] === "bigint";
    old[index] = isBig && Number.isInteger(value) ? BigInt(value) : isBig ? value : Number(value);
    const stored = old[index] as number | bigint;
    if (stored < value || stored > value || Number.isNaN(stored) !== Number.isNaN(value)) {
      throw new Fault(`${value} does not fit in a ${formOf(old)}`, RangeError);
    }
  });
}

/** For rows that share one count, which is then the longest row's: a shorter row is refused, and none is cut. */
function dependenceOfRows(element: Codec): Dependence | undefined {
  const { dependence } = element;
  if (!dependence || dependence.isTag) return dependence;
  const implied = (rows: unknown): number => {
    let most = 0;
    forEachIndex(lengthOf(rows), (index) => {
      most = Math.max(most, Number(dependence.implied((rows as unknown[])[index]) ?? 0));
    });
    return most;
  };
  return { ...dependence, implied };
}

/** `size` may be more than the elements take, since clang pads an array of over-aligned elements at its end. */
export function arrayCodec(element: Codec, length: Length, size?: number): Codec {
  const stride = element.size;
  const counts = countsOf({ length, stride, limit: limits.arrayLength, lengthOf });
  if (counts.flexible && element.dependence) {
    throw new Fault("an array of no fixed length cannot have elements that depend on a count or a tag outside them");
  }
  const isTerminated = typeof length === "object" && "terminated" in length;
  let made: Loops | undefined;
  const loops = (): Loops => {
    made ??= loopsOf(element);
    return made;
  };
  const seed = (bytes: DataView, at: number, room: number): void => {
    if (!element.seed) return;
    for (let done = 0; done < room; done += stride) element.seed(bytes, at + done, stride);
  };

  const careful: Access = {
    write(bytes, at, value, scope, linked) {
      const given = lengthOf(value);
      const total = counts.toWrite(given, linked, Array.isArray(value));
      if (element.release && counts.dependence && counts.toRead(bytes, at, linked) < given) {
        throw new Fault(
          `the count is less than its ${given} elements, so nobody would free what the rest own`,
          RangeError,
        );
      }
      if (isFormOf(element, value)) {
        copy(bytes, at, viewOf(value as TypedArray), 0, given * stride);
      } else {
        loops().write(bytes, at, value as unknown[], given, scope, linked);
      }
      zero(bytes, at + given * stride, Math.max(total * stride, size ?? 0) - given * stride);
      if (!isTerminated) return seed(bytes, at + given * stride, (total - given) * stride);
      const end = countToZero(bytes, at, stride, given);
      if (end < given) throw within(new Fault("a zero or null element would end the array here"), `[${end}]`);
    },
    read: (bytes, at, scope, linked) => careful.update(bytes, at, undefined, scope, linked),
    update(bytes, at, old, scope, linked) {
      const count = counts.toRead(bytes, at, linked);
      if (formOf(old) && (old as TypedArray).length >= count) {
        updateTyped(element, bytes, at, old as TypedArray, count, scope);
        return old;
      }
      const values = Array.isArray(old) ? old : [];
      loops().update(bytes, at, values, count, scope, linked);
      if (values.length > count) values.length = count;
      return values;
    },
  };
  const { release } = element;
  return codec({
    ...careful,
    size: size ?? counts.size,
    follows: element.follows,
    pointers: element.pointers,
    forms: element.forms,
    dependence: counts.dependence ?? dependenceOfRows(element),
    flexible: counts.flexible,
    shape:
      typeof length === "number" && !element.dependence && !element.hides
        ? { kind: "array", element, count: length, careful }
        : undefined,
    seed: element.seed && !isTerminated ? seed : undefined,
    release:
      release &&
      ((bytes, at, scope, linked) =>
        forEachIndex(counts.toRead(bytes, at, linked), (index) => release(bytes, at + index * stride, scope, linked))),
  });
}

/** `c.bytes`: an array of `byte` that is read as a `Uint8Array`. */
export function bytesCodec(byte: Codec, length: Length): Codec {
  const asArray = arrayCodec(byte, length);
  const sizeOf = (value: unknown): number => {
    if (!Array.isArray(value) && !formOf(value)) throw mismatch("a Uint8Array", value);
    return lengthOf(value);
  };
  const counts = countsOf({ length, stride: 1, limit: limits.typeSize, lengthOf: sizeOf });
  /** A count member tells how much of a longer Uint8Array is in use. Anywhere else only its length can tell. */
  const mayHaveRoom = counts.dependence !== undefined && "member" in counts.dependence.link;
  const read: Codec["read"] = (bytes, at, _scope, linked) =>
    bytesAt(bytes, at, counts.toRead(bytes, at, linked)).slice();
  return codec({
    size: counts.size,
    dependence: counts.dependence,
    flexible: counts.flexible,
    forms: byte.forms,
    read,
    write(bytes, at, value, scope, linked) {
      const given = sizeOf(value);
      if (formOf(value) !== "Uint8Array" || (typeof length === "object" && "terminated" in length)) {
        return asArray.write(bytes, at, value, scope, linked);
      }
      const total = counts.toWrite(given, linked);
      putBytes(bytes, at, value as Uint8Array);
      zero(bytes, at + given, total - given);
    },
    update(bytes, at, old, scope, linked) {
      if (Array.isArray(old)) return asArray.update(bytes, at, old, scope, linked);
      const count = counts.toRead(bytes, at, linked);
      const room = formOf(old) === "Uint8Array" ? (old as Uint8Array).length : -1;
      if (room < count || (room > count && !mayHaveRoom)) return read(bytes, at, scope, linked);
      (old as Uint8Array).set(bytesAt(bytes, at, count));
      return old;
    },
  });
}
