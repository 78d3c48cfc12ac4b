// Text that lies inline: one string, or a list that ends in an empty one.
import { Fault, within } from "../../fault.ts";
import { limits } from "../../limits.ts";
import type { CharsType, Link } from "../../types/model.ts";
import { linkIn } from "../../types/resolve.ts";
import { countToZero, sizeBeforeZeros, zero } from "../bytes.ts";
import { type Codec, codec, type Linked, mismatch } from "../codec.ts";
import { disagreement, linkedCount } from "../counts.ts";
import { expectNoNul, expectStringSize, type TextEncoding } from "./text-encoding.ts";

const unitForms = {
  1: ["Uint8Array", "Int8Array"],
  2: ["Uint16Array", "Int16Array"],
  4: ["Uint32Array", "Int32Array"],
};

/** Joins a list of strings, each with its NUL. The caller adds the NUL that ends the list. */
function joinList(value: unknown): string {
  if (!Array.isArray(value)) throw mismatch("an array of strings", value);
  const terminated = Array.from(value, (text: unknown, index) => {
    try {
      if (typeof text !== "string" || text === "") throw mismatch("a string that is not empty", text);
      expectNoNul(text);
      return `${text}\0`;
    } catch (error) {
      throw within(error, `[${index}]`);
    }
  });
  return terminated.join("") || "\0";
}

/** How many of `limit` units come before the empty string that ends a list. */
function countToEmpty(bytes: DataView, at: number, unit: number, limit: number): number {
  for (let count = 0; count < limit; ) {
    const length = countToZero(bytes, at + count * unit, unit, limit - count);
    if (length === 0) return count;
    count += length + 1;
  }
  return limit;
}

/** Whether the first `size` bytes of the encoded text are whole characters. */
function endsCharacter(text: string, size: number, encoding: TextEncoding): boolean {
  let covered = 0;
  for (const character of text) {
    if (covered >= size) break;
    covered += encoding.sizeOf(character);
  }
  return covered === size;
}

export function charsCodec({ length, terminated, list }: CharsType, encoding: TextEncoding): Codec {
  const { unit } = encoding;
  const link = linkIn(length);
  /** Counted and not terminated: the count alone says where the text ends, so it may hold NULs. */
  const isExact = link !== undefined && !terminated;
  const spare = terminated || (typeof length !== "number" && !link) ? 1 : 0;
  const scan = list ? countToEmpty : countToZero;

  const textOf = (value: unknown): string => {
    if (list) return joinList(value);
    if (typeof value !== "string") throw mismatch("string", value);
    if (!isExact) expectNoNul(value);
    return value;
  };
  /** Many C functions take a count of -1 to mean that the text ends at its NUL. */
  const isUpToNul = (linked: Linked): boolean => link !== undefined && Number(linked) === -1;
  const unitsIn = (text: string): number => expectStringSize(encoding.sizeOf(text)) / unit;
  const countWithinLimit = (count: number, linked: Linked): number => {
    if (count * unit <= limits.stringSize) return count;
    throw new Fault(
      `its count is ${linked}, and text cannot be longer than the limit of ${limits.stringSize} bytes`,
      RangeError,
    );
  };
  /** The most units that may be stored. */
  const capacity = (linked: Linked): number => {
    if (typeof length === "number") return length;
    if (isUpToNul(linked)) return Infinity;
    if (link) return countWithinLimit(linkedCount({ length, stride: unit }, linked), linked);
    return length === undefined && linked !== undefined ? Math.max(Math.floor(Number(linked) / unit), 0) : Infinity;
  };
  /** A counted buffer gets a unit more than its count, since C may or may not count the terminator. */
  const unitsToWrite = (used: number | undefined, linked: Linked): number => {
    if (typeof length === "number") {
      if ((used ?? 0) + spare <= length || !used) return length;
      throw new Fault(
        `${used} ${encoding.units} do not fit in ${length}${spare ? " (one is the terminator)" : ""}`,
        RangeError,
      );
    }
    if (!link || (isUpToNul(linked) && used !== undefined)) return (used ?? 0) + 1;
    const count = countWithinLimit(linkedCount({ length, stride: unit }, linked), linked);
    if (isExact && used !== undefined && count > used)
      throw disagreement(link, linked, "text", `only ${used} ${encoding.units}`);
    return Math.max(count, used ?? 0) + spare;
  };
  /** A count member must cover the whole text. A count parameter may cut it, unless the count looks like a mistake. */
  const checkCount = (link: Link, text: string, used: number, linked: Linked): void => {
    if (isUpToNul(linked)) expectNoNul(text);
    const count = capacity(linked);
    if (count >= used) return;
    const size = `${used} ${encoding.units}`;
    if ("member" in link) throw disagreement(link, linked, "text", size);
    const cure = `the text has ${size}, so leave the count out to have it filled in`;
    if (Number(linked) === text.length)
      throw new Fault(`the count ${linked} is the string's length, but ${cure}`, RangeError);
    if (!endsCharacter(text, count * unit, encoding))
      throw new Fault(`the count ${linked} ends inside a character: ${cure}`, RangeError);
  };
  const unitsStored = (bytes: DataView, at: number, room: number, linked: Linked): number => {
    const most = capacity(linked);
    if (isExact && !isUpToNul(linked)) return most;
    const count = scan(bytes, at, unit, Math.min(most, Math.floor(room / unit), limits.stringSize / unit + 1));
    return expectStringSize(count * unit) / unit;
  };

  return codec({
    size: typeof length === "number" ? length * unit : 0,
    forms: unitForms[unit],
    hides:
      typeof length !== "number" || list
        ? undefined
        : (bytes, at, text) => {
            const used = Math.ceil(sizeBeforeZeros(bytes, at, length * unit) / unit);
            return used + spare > length || (used !== text.length && countToZero(bytes, at, unit, used) < used);
          },
    dependence: link && {
      link,
      isCapacity: !isExact,
      implied: (value) => unitsIn(textOf(value)) * (link.unit ? unit : 1),
    },
    flexible:
      typeof length === "number"
        ? undefined
        : {
            open: length === undefined,
            sizeFor: (value, linked) =>
              unit * unitsToWrite(value === undefined ? undefined : unitsIn(textOf(value)), linked),
            measure: (bytes, at, room, linked) =>
              unit * Math.min(unitsStored(bytes, at, room, linked) + 1, capacity(linked)),
          },
    write(bytes, at, value, _scope, linked) {
      const text = textOf(value);
      const used = unitsIn(text);
      const total = unitsToWrite(used, linked);
      if (link) checkCount(link, text, used, linked);
      encoding.put(bytes, at, text);
      zero(bytes, at + used * unit, (total - used) * unit);
    },
    read(bytes, at, _scope, linked) {
      const text = encoding.get(bytes, at, unitsStored(bytes, at, bytes.byteLength - at, linked) * unit);
      return list ? text.split("\0").filter(Boolean) : text;
    },
  });
}
