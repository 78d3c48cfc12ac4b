// A type that is written inline, as in `read(c.bytes(n), p)`, is a new object each time. Layouts and codecs are cached
// by object, so such a type is first exchanged for an equal one that has them already.
import type { Description, Type } from "../types/model.ts";
import { u8 } from "../types/scalars.ts";
import { formOf } from "./bytes.ts";

/** How many types are remembered for one inner type, such as arrays of one element with different lengths. */
const MOST_AROUND = 16;

const around = new WeakMap<Type, Description[]>();

/** The one type that another is made of. Text and bytes are filed under `u8`. */
function innerOf(type: Description): Type | undefined {
  switch (type.kind) {
    case "array":
      return type.element;
    case "owned":
    case "converted":
      return type.type;
    case "address":
    case "pointer":
      // A depth of 1 means that the pointee was given as a function. It may lead back to this type, so it is not followed.
      return type.depth > 1 ? type.to?.() : undefined;
    case "bytes":
    case "chars":
    case "string":
      return u8;
    default:
      return undefined;
  }
}

type Fields = Readonly<Record<string, unknown>>;

/** Whether `other` has every field of `one`, the inner type apart. */
function isWithin(one: Fields, other: Fields): boolean {
  for (const key in one) {
    const mine = one[key];
    const theirs = other[key];
    if (mine === theirs || key === "element" || key === "type" || key === "to") continue;
    if (key !== "length" || typeof mine !== "object" || typeof theirs !== "object") return false;
    if (!isAlike(mine as object, theirs as object)) return false;
  }
  return true;
}

const isAlike = (one: object, other: object): boolean =>
  isWithin(one as Fields, other as Fields) && isWithin(other as Fields, one as Fields);

/** A remembered type that is equal to this one. If there is none, remembers and returns this one. */
export function shared(given: Type): Type {
  const type = given as Description;
  const inner = innerOf(type);
  if (!inner) return type;
  const key = shared(inner);
  const known = around.get(key) ?? [];
  if (known.includes(type)) return type;
  for (const other of known) if (other.kind === type.kind && isAlike(type, other)) return other;
  if (known.length === MOST_AROUND) known.shift();
  if (known.push(type) === 1) around.set(key, known);
  return type;
}

/** A type to use in place of another. For a fixed array it is a counted array, whose codec must get `count`. */
export interface StandIn {
  readonly type: Type;
  readonly count: number | undefined;
}

const COUNTED = Object.freeze({ arg: 0 });
const countedArrays = new WeakMap<Type, Type>();
const countedBytes = Object.freeze({ kind: "bytes", length: COUNTED, depth: 1 });
const countedText = new Map<string, Type>();

/** Whether a type needs no count or tag from outside. As an element, one that does would mistake the array's for it. */
function isSelfContained(type: Type): boolean {
  const it = type as Description;
  if (it.kind === "typedef" || it.kind === "converted") return isSelfContained(it.type);
  if (it.kind === "array") return typeof it.length === "number" && isSelfContained(it.element);
  if (it.kind === "bytes" || it.kind === "chars") return typeof it.length === "number";
  return ["scalar", "enum", "address", "string", "struct", "union", "handle", "fn"].includes(it.kind);
}

/** The counted type that can replace a fixed array, bytes or text of any length, if there is one. */
function counted(type: Description): Type | undefined {
  if (type.kind === "bytes") return countedBytes;
  if (type.kind === "chars") {
    if (type.list) return undefined;
    // Fixed text ends at a NUL whether or not it must have one.
    const text = countedText.get(type.encoding) ?? Object.freeze({ ...type, length: COUNTED, terminated: true });
    if (countedText.size < MOST_AROUND) countedText.set(type.encoding, text);
    return text;
  }
  if (type.kind !== "array" || type.vector) return undefined;
  const element = shared(type.element);
  let array = countedArrays.get(element);
  if (!array && isSelfContained(element)) {
    array = Object.freeze({ ...type, element, length: COUNTED });
    countedArrays.set(element, array);
  }
  return array;
}

const fixedLengthOf = (type: Type): number | undefined =>
  "length" in type && typeof type.length === "number" ? type.length : undefined;

/** The stand-in for reading `type`. Arrays that differ only in length share one, and so share a codec. */
export function toRead(type: Type): StandIn {
  const count = fixedLengthOf(type);
  const anyLength = count === undefined ? undefined : counted(type as Description);
  return anyLength ? { type: anyLength, count } : { type: shared(type), count: undefined };
}

/** The stand-in for writing `value`. A counted array can replace a fixed one only if the value fills it. */
export function toWrite(type: Type, value: unknown): StandIn {
  const isFull = (Array.isArray(value) || formOf(value)) && (value as unknown[]).length === fixedLengthOf(type);
  return isFull && type.kind !== "chars" ? toRead(type) : { type: shared(type), count: undefined };
}
