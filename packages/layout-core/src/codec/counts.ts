// How many elements an array, a run of bytes or inline text has, for each kind of length.
import { Fault } from "../fault.ts";
import { limits } from "../limits.ts";
import type { Length, Link } from "../types/model.ts";
import { linkIn } from "../types/resolve.ts";
import { countToZero } from "./bytes.ts";
import type { Dependence, Flexible, Linked } from "./codec.ts";

export interface Counts {
  /** Bytes without the flexible part. */
  readonly size: number;
  /**
   * Elements to write for a value that has `given`; those past `given` are zeros. Undefined stands for no value.
   * `isExact`: the value is an Array, which a count member must agree with. A typed array may have spare room.
   */
  toWrite(given: number | undefined, linked: Linked, isExact?: boolean): number;
  /** Elements that are stored. */
  toRead(bytes: DataView, at: number, linked: Linked): number;
  readonly dependence: Dependence | undefined;
  readonly flexible: Flexible | undefined;
}

export interface Counted {
  readonly length: Length;
  /** Bytes in one element. */
  readonly stride: number;
  /** The most elements that may be copied. */
  readonly limit: number;
  /** Checks a value and gives its number of elements. */
  lengthOf(value: unknown): number;
}

/** Checks a count, and turns one that is in bytes into elements. */
export function linkedCount({ length, stride }: Pick<Counted, "length" | "stride">, linked: Linked): number {
  const link = linkIn(length);
  if (linked === undefined) {
    const where = link && "member" in link ? `a member ${link.member} beside it` : "a parameter of a call";
    throw new Fault(`its length is kept in ${where}, and there is none here`);
  }
  const count = Number(linked) / (link?.unit ? stride : 1);
  if (count < 0) throw new Fault(`its count is negative: ${linked}`, RangeError);
  if (!Number.isInteger(count))
    throw new Fault(`${linked} bytes are no whole number of elements of ${stride}`, RangeError);
  return count;
}

/** The error for a count that disagrees with its value, which has `size`, such as "only 3 elements". */
export function disagreement(link: Link, linked: Linked, what: "array" | "text", size: string): Fault {
  const cure = "member" in link ? `: leave ${link.member} out to have it counted. A typed array may be longer` : "";
  return new Fault(`the count is ${linked}, but the ${what} has ${size}${cure}`, RangeError);
}

export function countsOf(counted: Counted): Counts {
  const { length, stride, lengthOf } = counted;
  const limit = Math.min(counted.limit, Math.floor(limits.typeSize / stride));
  const limited = (count: number): number => {
    if (count <= limit) return count;
    throw new Fault(`a count of ${count} is over the limit of ${limit} elements`, RangeError);
  };
  if (typeof length === "number") {
    const toWrite = (given = 0): number => {
      if (given > length) throw new Fault(`${given} elements do not fit in ${length}`, RangeError);
      return length;
    };
    return {
      size: length * stride,
      toWrite,
      toRead: () => limited(length),
      dependence: undefined,
      flexible: undefined,
    };
  }

  const link = linkIn(length);
  const isTerminated = length !== undefined && !link;
  const toWrite = (given: number | undefined, linked: Linked, isExact = false): number => {
    if (!link) return limited((given ?? 0) + (isTerminated ? 1 : 0));
    const count = linkedCount(counted, linked);
    if (given !== undefined && (count > given || (count < given && isExact && "member" in link)))
      throw disagreement(link, count, "array", `${count > given ? "only " : ""}${given} elements`);
    return limited(given ?? count);
  };
  const countIn = (bytes: DataView, at: number, room: number, linked: Linked): number => {
    if (link) return limited(linkedCount(counted, linked));
    if (isTerminated) return limited(countToZero(bytes, at, stride, Math.floor(room / stride)));
    return stride && limited(Math.floor(Math.max(Number(linked ?? 0), 0) / stride));
  };
  return {
    size: 0,
    toWrite,
    toRead: (bytes, at, linked) => countIn(bytes, at, bytes.byteLength - at, linked),
    dependence: link && { link, implied: (value) => lengthOf(value) * (link.unit ? stride : 1) },
    flexible: {
      open: length === undefined,
      sizeFor: (value, linked) => stride * toWrite(value === undefined ? undefined : lengthOf(value), linked),
      measure: (bytes, at, room, linked) => stride * (countIn(bytes, at, room, linked) + (isTerminated ? 1 : 0)),
    },
  };
}
