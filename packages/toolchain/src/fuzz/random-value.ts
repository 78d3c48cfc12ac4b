// Random values that a type holds exactly, so that C and the codecs must give the same bytes.
import type { Target, Type } from "@offsetof/layout-core";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { encodingOn, type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { CharsType, Member, RecordType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { isExplicit, layersOf } from "../print-record.ts";
import { halfFrom, swappedValue } from "../swapped-value.ts";
import type { Random } from "./random.ts";

const specialFloats = [0, -0, 1, -1.5, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** -149, 0.1];

function randomFloat(random: Random, { size }: Scalar): number {
  if (size === 2) return halfFrom(random.between(0, 0x7c00) + random.pick([0, 0x8000]));
  const [any = 0] =
    size === 4
      ? new Float32Array(Uint32Array.of(Number(random.bits(32))).buffer)
      : new Float64Array(BigUint64Array.of(random.bits(64)).buffer);
  const value = Number.isNaN(any) || random.chance(0.2) ? random.pick(specialFloats) : any;
  return size === 4 ? Math.fround(value === Number.MAX_VALUE ? 2 ** 127 : value) : value;
}

/** The JavaScript value of an integer type, or of a bit-field, that has the given bits. */
export function integerFrom(bits: bigint, scalar: Scalar, width = scalar.size * 8): boolean | number | bigint {
  if (scalar.class === "bool") return (bits & 1n) === 1n;
  const value = scalar.signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
  return scalar.wide ? value : Number(value);
}

function randomNumber(random: Random, scalar: Scalar, width = scalar.size * 8): unknown {
  while (scalar.class === "float") {
    const value = randomFloat(random, scalar);
    // C cannot spell the bits of every NaN.
    if (!scalar.swapped || !Number.isNaN(swappedValue(value, scalar))) return value;
  }
  const top = 1n << BigInt(width - 1);
  return integerFrom(random.chance(0.25) ? random.pick([-1n, top, top - 1n, 1n]) : random.bits(width), scalar, width);
}

function randomText(random: Random, { encoding }: CharsType, room: number, target: Target): string {
  const name = encodingOn(encoding, target);
  const characters = name === "latin1" ? ["a", "Z", "é"] : ["a", "Z", '"', "é", "語", "😀"];
  const units = (text: string): number =>
    name === "utf8" ? Buffer.byteLength(text) : name === "utf16" ? text.length : [...text].length;
  let text = "";
  for (const next of random.list(random.between(0, room), () => random.pick(characters))) {
    if (units(text + next) <= room) text += next;
  }
  return text;
}

/** The members that one value can have together: one of a union's, and no two that overlap. */
function chosenMembers(random: Random, record: RecordType, target: Target): readonly Member[] {
  if (record.kind === "struct" && !isExplicit(record)) return record.members;
  const layers = layersOf(record, target).map((layer) => layer.map(({ member }) => member));
  const usable = layers.filter((layer) => layer.some((member) => takesValue(member, target)));
  return usable.length > 0 ? random.pick(usable) : [];
}

/** C cannot initialise a flexible array inside another object, and an unnamed bit-field has no value. */
function takesValue(member: Member, target: Target): boolean {
  const stored = storageOf(member.type, target);
  if (!member.anonymous) return extentOf(member.type, target).tail !== "flexible" && hasValue(member.type, target);
  return "members" in stored && stored.members.some((inner) => takesValue(inner, target));
}

/** A union is written with exactly one member, so one that has none has no value. */
export function hasValue(type: Type, target: Target): boolean {
  const stored = storageOf(type, target);
  if (stored.kind === "array") return hasValue(stored.element, target);
  return stored.kind !== "union" || stored.members.some((member) => takesValue(member, target));
}

function randomRecord(random: Random, record: RecordType, target: Target): Record<string, unknown> {
  const value: Record<string, unknown> = {};
  for (const member of chosenMembers(random, record, target).filter((each) => takesValue(each, target))) {
    const { name, type, bits, anonymous } = member;
    if (anonymous) Object.assign(value, randomValue(random, type, target));
    else if (bits === undefined) value[name] = randomValue(random, type, target);
    else value[name] = randomNumber(random, scalarOf(type, target) as Scalar, bits);
  }
  return value;
}

/** A value of a type that has no conversions. Flexible arrays are left out, and pointers that lead on are null. */
export function randomValue(random: Random, type: Type, target: Target): unknown {
  const stored = storageOf(type, target);
  const length = "length" in stored && typeof stored.length === "number" ? stored.length : 0;
  switch (stored.kind) {
    case "scalar":
    case "enum":
      return randomNumber(random, scalarOf(stored, target) as Scalar);
    case "chars":
      return randomText(random, stored, Math.max(length - 1, 0), target);
    case "bytes":
      return Uint8Array.from(random.list(length, () => random.between(0, 255)));
    case "array":
      return random.list(length, () => randomValue(random, stored.element, target));
    case "struct":
    case "union":
      return randomRecord(random, stored, target);
    case "address":
      return random.bits(target.pointerSize * 8) || null;
    default:
      return null;
  }
}
