// Prints a JavaScript value as a C initialiser. It shares no code with the codecs, which it serves to check.
import { fieldsOf } from "@offsetof/layout-core/layout/extent";
import { encodingOn, type Scalar, scalarOf, unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import type { Encoding, Member, RecordType, Type } from "@offsetof/layout-core/types/model";
import { isArray, partOf, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { integerInC, memberNameInC } from "./c-names.ts";
import { inlinedRecord, isExplicit, layersOf, type RecordContext } from "./print-record.ts";
import { swappedValue } from "./swapped-value.ts";

type Context = Pick<RecordContext, "target" | "declare">;

const braces = (items: readonly unknown[], empty = "{0}"): string => (items.length ? `{ ${items.join(", ")} }` : empty);

/** A double in hexadecimal, so that no compiler rounds it. */
export function floatInC(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("0")';
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  if (!Number.isFinite(value)) return `${sign}__builtin_huge_val()`;
  const bits = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer)[0] as bigint;
  const exponent = Number(bits >> 52n);
  const fraction = BigInt.asUintN(52, bits).toString(16).padStart(13, "0").replace(/0+$/, "");
  return `${sign}0x${exponent ? 1 : 0}.${fraction || 0}p${value === 0 ? 0 : Math.max(exponent, 1) - 1023}`;
}

function codeUnits(text: string, encoding: Encoding, target: Target): number[] {
  const name = encodingOn(encoding, target);
  if (name === "utf8") return [...Buffer.from(text)];
  if (name === "utf16") return Array.from({ length: text.length }, (_, at) => text.charCodeAt(at));
  const points = Array.from(text, (character) => character.codePointAt(0) as number);
  const limit = name === "utf32" ? Infinity : name === "latin1" ? 256 : unitSizeOf(name, target) === 1 ? 128 : 0;
  if (points.every((point) => point < limit)) return points;
  throw new TypeError(`${show(text)} cannot be printed as C in the encoding ${name}`);
}

/** The designator that reaches a member of a record's value in printed C, without its first dot. */
export function designatorOf(record: RecordType, name: string, target: Target): string | undefined {
  for (const member of record.members) {
    if (!member.anonymous && member.name === name) return memberNameInC(name);
    if (!member.anonymous || member.bits !== undefined) continue;
    const inner = designatorOf(storageOf(member.type, target) as RecordType, name, target);
    if (inner) return inlinedRecord(member, target) ? inner : `${memberNameInC(member.name)}.${inner}`;
  }
  return undefined;
}

function recordInC(record: RecordType, value: Record<string, unknown>, context: Context): string {
  const { target } = context;
  const given = (member: Member): boolean => Object.hasOwn(value, member.name) && value[member.name] !== undefined;
  if (isExplicit(record) && layersOf(record, target).filter((layer) => layer.some((s) => given(s.member))).length > 1) {
    throw new TypeError(`${record.name}: C cannot initialise members that overlap`);
  }
  const items = fieldsOf(record, target).flatMap(({ member }) => {
    if (!given(member) && !member.default) return [];
    const item = given(member) ? initializerOf(member.type, value[member.name], context) : sizeInC(record, context);
    return `.${designatorOf(record, member.name, target)} = ${item}`;
  });
  // Older MSVC lacks `{}`, and `{0}` needs a first member that takes the 0.
  const [first] = record.members;
  const takesZero = first && !first.anonymous && scalarOf(first.type, target);
  return braces(items, target.compiler === "msvc" && takesZero ? "{0}" : "{}");
}

function complexInC(part: Type, { re = 0, im = 0 }: Record<string, unknown>, context: Context): string {
  const [real, imaginary] = [re, im].map(
    (each) => `(${context.declare(part, "")})${initializerOf(part, each, context)}`,
  );
  if (scalarOf(part, context.target)?.class === "float") return `offsetof_complex(${real}, ${imaginary})`;
  return `${real} + ${imaginary} * 1i`;
}

const sizeInC = (record: RecordType, context: Context): string => `sizeof(${context.declare(record, "")})`;

/** An initialiser. Pointers to text and to values become compound literals. */
export function initializerOf(given: Type, value: unknown, context: Context): string {
  const { target, declare } = context;
  const type = peel(given, target, ["typedef", "owned", "tagged"]);
  switch (type.kind) {
    case "converted":
      return initializerOf(type.type, type.write(value), context);
    case "scalar":
    case "enum": {
      const scalar = scalarOf(type, target) as Scalar;
      const seen = scalar.swapped ? swappedValue(value as number | bigint, scalar) : value;
      if (scalar.swapped && Number.isNaN(seen))
        throw new TypeError(`${value} is a NaN to C, which cannot spell its bits`);
      return scalar.class === "float" ? floatInC(Number(seen)) : integerInC(BigInt(seen as bigint | number | boolean));
    }
    case "chars": {
      const text = type.list ? (value as string[]).map((each) => `${each}\0`).join("") : (value as string);
      return braces(codeUnits(text, type.encoding, target), type.length === 0 ? "{}" : "{0}");
    }
    case "bytes":
      return braces(Array.from(value as Uint8Array, Number), type.length ? "{0}" : "{}");
    case "array": {
      const items = Array.from(value as unknown[], (item) => initializerOf(type.element, item, context));
      return braces(items, type.length && target.compiler === "msvc" ? "{0}" : "{}");
    }
    case "struct":
    case "union":
      if (type.complex) return complexInC(partOf(type), value as Record<string, unknown>, context);
      return recordInC(type, value as Record<string, unknown>, context);
  }
  if (value === null) return "0";
  if (typeof value === "bigint") return `(${declare(type, "")})(uintptr_t)${BigInt.asUintN(64, value)}ULL`;
  if (type.kind === "string" && !type.prefixed) {
    const units = codeUnits(`${value}\0`, type.encoding, target);
    return `(${declare(type, "").replace("*", "[]")})${braces(units)}`;
  }
  if (type.kind === "pointer") {
    const to = storageOf(type.to(), target);
    const items = initializerOf(type.to(), value, context);
    return isArray(to) ? `(${declare(to, "")})${items}` : `(${declare(to, "[]")}){ ${items} }`;
  }
  throw new TypeError(`${show(value)} cannot be printed as a C value of kind ${type.kind}`);
}
