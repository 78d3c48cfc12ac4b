// All that we claim about one type, each as a question that a compiler can answer.
import { c, decode, encode, layoutOf, offsetOf, type Target, type Type, view } from "@offsetof/layout-core";
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import { type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { RecordType } from "@offsetof/layout-core/types/model";
import { resolve, storageOf } from "@offsetof/layout-core/types/resolve";
import type { CPrinter } from "../print-c.ts";
import type { Random } from "./random.ts";
import { hasValue, randomValue } from "./random-value.ts";
import { rebuilt } from "./rebuild.ts";

export interface ConstantClaim {
  readonly expression: string;
  readonly ours: number;
}
export interface ObjectClaim {
  readonly type: string;
  readonly initializer: string;
  /** What is wrong, given the compiler's bytes. */
  check(bytes: Uint8Array): string | undefined;
}
export interface Claims {
  readonly constants: readonly ConstantClaim[];
  readonly objects: readonly ObjectClaim[];
}

const hex = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString("hex")
    .replace(/.{8}(?!$)/g, "$& ");

const padded = (bytes: Uint8Array, size: number): Uint8Array => Buffer.concat([bytes], Math.max(bytes.length, size));

function compareBytes(what: string, ours: Uint8Array, theirs: Uint8Array): string | undefined {
  return Buffer.compare(ours, theirs) === 0 ? undefined : `${what}\n  ours ${hex(ours)}\n  C    ${hex(theirs)}`;
}

/** Whether a value that was read has all that was written. It may have more: a union's other members. */
function includes(read: unknown, written: unknown): boolean {
  if (typeof written !== "object" || written === null) return Object.is(read, written);
  return Object.entries(written).every(([key, part]) => includes((read as Record<string, unknown>)?.[key], part));
}

/** A random path down into a type, as we write it and as the printed C does. */
function randomPath(random: Random, type: Type, printer: CPrinter): [ours: string, inC: string] {
  const stored = storageOf(type, printer.target);
  // C's offsetof does not reach into these.
  if ("vector" in stored || "complex" in stored) return ["", ""];
  const below = (inner: Type, ours: string, inC = ours): [string, string] => {
    const [oursBelow, inCBelow] = randomPath(random, inner, printer);
    return [ours + oursBelow, inC + inCBelow];
  };
  if ("length" in stored && stored.length !== 0) {
    const index = random.between(0, typeof stored.length === "number" ? stored.length - 1 : 5);
    return below(stored.kind === "array" ? stored.element : c.char, `[${index}]`);
  }
  const fields = "members" in stored ? fieldsOf(stored, printer.target) : [];
  const whole = fields.filter(({ member }) => member.bits === undefined);
  if (whole.length === 0) return ["", ""];
  const { name, type: inner } = random.pick(whole).member;
  return below(inner, `.${name}`, `.${printer.designator(stored, name)}`);
}

/** C gives no offset for a bit-field, so it is set to all ones and found in the bytes. No codec takes part. */
function bitFieldClaims(type: Type, record: RecordType, printer: CPrinter): ObjectClaim[] {
  const { target } = printer;
  const { size, members } = layoutOf(type, target);
  return members.flatMap(({ name, bitOffset, bitWidth }, at) => {
    if (bitWidth === undefined) return [];
    const isBool = scalarOf(fieldsOf(record, target)[at]?.member.type as Type, target)?.class === "bool";
    const ours = new Uint8Array(size);
    for (let bit = bitOffset; bit < bitOffset + (isBool ? 1 : bitWidth); bit++) {
      ours[bit >> 3] = (ours[bit >> 3] ?? 0) | (target.littleEndian ? 1 << (bit & 7) : 128 >> (bit & 7));
    }
    const initializer = `{ .${printer.designator(record, name)} = -1 }`;
    return {
      type: printer.typeName(type),
      initializer,
      check: (bytes) => compareBytes(`the bits of ${name}`, ours, bytes),
    };
  });
}

function memberClaims(random: Random, type: Type, record: RecordType, printer: CPrinter): ConstantClaim[] {
  const { target } = printer;
  const name = printer.typeName(type);
  const claims = layoutOf(type, target).members.flatMap((member, at) => {
    if (member.bitWidth !== undefined) return [];
    const designator = printer.designator(record, member.name);
    const offset = { expression: `offsetof(${name}, ${designator})`, ours: member.offset };
    const isFlexible = extentOf(fieldsOf(record, target)[at]?.member.type as Type, target).tail === "flexible";
    return isFlexible ? offset : [offset, { expression: `sizeof(((${name} *)0)->${designator})`, ours: member.size }];
  });
  const [path, inC] = randomPath(random, type, printer).map((text) => text.slice(1));
  return path ? [...claims, { expression: `offsetof(${name}, ${inC})`, ours: offsetOf(type, path, target) }] : claims;
}

/** C initialises no flexible array here, so it gets a twin of the struct in which that array has a length. */
function twinOf(random: Random, type: Type, target: Target): Type {
  const record = resolve(type, target);
  const last = record.kind === "struct" ? record.members.at(-1) : undefined;
  const tail = last && resolve(last.type, target);
  if (!tail || !("length" in tail) || tail.length !== undefined || !hasValue(tail, target)) return type;
  const length = random.between(1, 3);
  const fixed =
    tail.kind === "array"
      ? c.array(tail.element, length)
      : tail.kind === "bytes"
        ? c.bytes(length)
        : c.chars(length * 2, tail.encoding);
  return rebuilt(record as RecordType, { members: (record as RecordType).members.with(-1, { ...last, type: fixed }) });
}

function valueClaim(random: Random, type: Type, printer: CPrinter): ObjectClaim {
  const { target } = printer;
  const twin = twinOf(random, type, target);
  const value = randomValue(random, twin, target);
  const initializer = printer.initializer(twin, value);
  const check = (bytes: Uint8Array): string | undefined => {
    const encoded = encode(type, value, target);
    // The twin may end in more padding.
    const ours = twin === type ? encoded : padded(encoded, bytes.length);
    // Flexible text that is left out still gets its terminator, beyond the size.
    const theirs = twin === type && extentOf(type, target).tail ? padded(bytes, ours.length) : bytes;
    const isRecord = "members" in storageOf(type, target);
    return (
      compareBytes(`the bytes of ${initializer}`, ours, theirs) ??
      (includes(decode(twin, bytes, target), value) ? undefined : `decode misreads ${initializer}`) ??
      (!isRecord || includes(view(twin, bytes, target), value) ? undefined : `a view misreads ${initializer}`)
    );
  };
  return { type: printer.typeName(twin), initializer, check };
}

/** Size, alignment, every offset, each bit-field's bits, and the bytes of a random value. */
export function claimsAbout(random: Random, type: Type, printer: CPrinter): Claims {
  const { target } = printer;
  const { size, align } = layoutOf(type, target);
  const name = printer.typeName(type);
  const holder = printer.typeName(c.struct("Holder", { first: c.char, held: type }));
  const stored = storageOf(type, target);
  const scalar: Scalar | undefined = scalarOf(type, target);
  const constants = [
    { expression: `sizeof(${name})`, ours: size },
    { expression: `offsetof(${holder}, held)`, ours: align },
    ...(scalar ? [{ expression: `(${name})-1 < 0`, ours: Number(scalar.signed) }] : []),
    ...("members" in stored && !stored.complex ? memberClaims(random, type, stored, printer) : []),
  ];
  const objects = [
    ...("members" in stored ? bitFieldClaims(type, stored, printer) : []),
    ...(hasValue(type, target) ? [valueClaim(random, type, printer)] : []),
  ];
  return { constants, objects };
}
