// Expressions for the values that one DataView accessor stores.
import type { NumberShape } from "../codec.ts";
import { loadBits, lowBits, storeBits } from "./bit-fields.ts";

const FLOAT_MAX = "3.4028234663852886e38";

/**
 * True only for a value that `storeNumber` stores exactly. The careful codec decides on all others. `number` is the
 * test that the value is a number at all.
 */
export function isStorable(
  { accessor, value: kind, bits }: NumberShape,
  value: string,
  number: string = `typeof ${value} === "number"`,
): string {
  if (kind === "boolean") return `typeof ${value} === "boolean"`;
  if (bits) return `${number} && ${lowBits(value, bits.width, accessor === "Int32")} === ${value}`;
  switch (accessor) {
    case "Int8":
      return `${number} && (${value} << 24 >> 24) === ${value}`;
    case "Uint8":
      return `${number} && (${value} & 0xff) === ${value}`;
    case "Int16":
      return `${number} && (${value} << 16 >> 16) === ${value}`;
    case "Uint16":
      return `${number} && (${value} & 0xffff) === ${value}`;
    case "Int32":
      return `${number} && (${value} | 0) === ${value}`;
    case "Uint32":
      return `${number} && (${value} >>> 0) === ${value}`;
    case "Float32":
      return `${number} && Math.abs(${value}) <= ${FLOAT_MAX}`;
    case "Float64":
      return number;
    default: {
      const isSigned = accessor === "BigInt64";
      const [least, most] = isSigned ? [-(2n ** 63n), 2n ** 63n - 1n] : [0n, 2n ** 64n - 1n];
      // V8 compiles the second form inline, and JavaScriptCore the first.
      const exact =
        "Bun" in globalThis
          ? `${value} >= ${least}n && ${value} <= ${most}n`
          : `BigInt.as${isSigned ? "Int" : "Uint"}N(64, ${value}) === ${value}`;
      const small = `Number.isSafeInteger(${value})${isSigned ? "" : ` && ${value} >= 0`}`;
      return `(typeof ${value} === "bigint" ? ${exact} : ${kind === "address" ? `${value} === null` : small})`;
    }
  }
}

/** {@link isStorable} for several values. Those of one narrow type share a test of their range, which saves branches. */
export function areStorable(values: readonly (readonly [NumberShape, string])[]): string[] {
  const tests: string[] = [];
  const narrow = new Map<number, string[]>();
  for (const [shape, value] of values) {
    const [, unsigned, width] = (shape.value === "number" && /^(U?)int(8|16)$/i.exec(shape.accessor)) || [];
    tests.push(isStorable(width ? { ...shape, accessor: "Int32" } : shape, value));
    if (!width) continue;
    const bits = Number(width);
    narrow.set(bits, [...(narrow.get(bits) ?? []), unsigned ? value : `(${value} + ${2 ** (bits - 1)})`]);
  }
  return [...tests, ...[...narrow].map(([bits, terms]) => `(${terms.join(" | ")}) >>> ${bits} === 0`)];
}

const order = ({ accessor, littleEndian }: NumberShape): string => (accessor.endsWith("8") ? "" : `, ${littleEndian}`);

export function storeNumber(shape: NumberShape, bytes: string, at: string, value: string): string {
  const set = (stored: string): string =>
    shape.bits
      ? storeBits(shape.bits, shape.littleEndian, bytes, at, stored)
      : `${bytes}.set${shape.accessor}(${at}, ${stored}${order(shape)});`;
  if (shape.value === "number") return set(value);
  if (shape.value === "boolean") return set(`(${value} ? 1 : 0)`);
  if (shape.value === "address") return set(`${value} === null ? 0n : ${value}`);
  const [low, high] = shape.littleEndian ? [at, `${at} + 4`] : [`${at} + 4`, at];
  const half = (where: string, stored: string): string => `${bytes}.setInt32(${where}, ${stored}${order(shape)});`;
  return `if (typeof ${value} === "bigint") ${set(value)} else { ${half(low, value)} ${half(high, `Math.floor(${value} / 4294967296)`)} }`;
}

export function loadNumber(shape: NumberShape, bytes: string, at: string): string {
  const { bits, accessor, littleEndian } = shape;
  const stored = bits
    ? lowBits(loadBits(bits, littleEndian, bytes, at), bits.width, accessor === "Int32")
    : `${bytes}.get${accessor}(${at}${order(shape)})`;
  return shape.value === "boolean" ? `${stored} !== 0` : shape.value === "address" ? `(${stored} || null)` : stored;
}
