// A type that is written inline, as in `read(c.bytes(n), p)`, is a new object each time. Layouts and codecs are cached
// by object, so such a type is first exchanged for an equal one that has them already.
import type { Description, Type } from "../types/model.ts";
import { u8 } from "../types/scalars.ts";
import { formOf } from "./bytes.ts";

/** How many types are remembered around one inner type. */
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
      // A pointee that was given as a function adds no depth, and may lead back here.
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

/** The first of the types equal to this one that is still remembered. */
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

/** A type, or one that stands for it when its codec is told `count`. */
export interface StandIn {
  readonly type: Type;
  readonly count: number | undefined;
}

const COUNTED = Object.freeze({ arg: 0 });
const countedArrays = new WeakMap<Type, Type>();
const countedBytes = Object.freeze({ kind: "bytes", length: COUNTED, depth: 1 });
const countedText = new Map<string, Type>();

/** An element with a count or a tag outside it would take the array's count for its own. */
function isSelfContained(type: Type): boolean {
  const it = type as Description;
  if (it.kind === "typedef" || it.kind === "converted") return isSelfContained(it.type);
  if (it.kind === "array") return typeof it.length === "number" && isSelfContained(it.element);
  if (it.kind === "bytes" || it.kind === "chars") return typeof it.length === "number";
  return ["scalar", "enum", "address", "string", "struct", "union", "handle", "fn"].includes(it.kind);
}

/** The same sequence for any length. */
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

/** What reads as `type` does. One stand-in serves a sequence of every length. */
export function toRead(type: Type): StandIn {
  const count = fixedLengthOf(type);
  const anyLength = count === undefined ? undefined : counted(type as Description);
  return anyLength ? { type: anyLength, count } : { type: shared(type), count: undefined };
}

/** What writes `value` as `type` does. Only a value that fills its array is the same with a count as without. */
export function toWrite(type: Type, value: unknown): StandIn {
  const isFull = (Array.isArray(value) || formOf(value)) && (value as unknown[]).length === fixedLengthOf(type);
  return isFull && type.kind !== "chars" ? toRead(type) : { type: shared(type), count: undefined };
}
