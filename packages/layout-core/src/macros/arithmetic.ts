// C's conversions and operators. An integer of up to 32 bits is held as a number, and a wider one as a bigint.
import { Fault } from "../fault.ts";

/** How a value of each arithmetic type is cut to size. */
const wrappers = {
  _Bool: (value: number) => Number(value !== 0),
  int8_t: (value: number) => (value << 24) >> 24,
  uint8_t: (value: number) => value & 0xff,
  int16_t: (value: number) => (value << 16) >> 16,
  uint16_t: (value: number) => value & 0xffff,
  int: (value: number) => value | 0,
  unsigned: (value: number) => value >>> 0,
  int64_t: (value: bigint) => BigInt.asIntN(64, value),
  uint64_t: (value: bigint) => BigInt.asUintN(64, value),
  float: Math.fround,
  double: (value: number) => value,
};

export type Arithmetic = keyof typeof wrappers;
export type Numeric = number | bigint;
type Unary = (value: Numeric) => Numeric;
type Binary = (left: Numeric, right: Numeric) => Numeric;

/** In this order, the usual arithmetic conversions take the later of two types. */
const ranks = Object.keys(wrappers) as Arithmetic[];

export const isArithmetic = (type: string): type is Arithmetic => Object.hasOwn(wrappers, type);
export const isWide = (type: string): boolean => type === "int64_t" || type === "uint64_t";
export const isFloating = (type: string): boolean => type === "float" || type === "double";

/** The type in which C computes with operands of these types. */
export const commonType = (...types: Arithmetic[]): Arithmetic =>
  ranks[Math.max(ranks.indexOf("int"), ...types.map((type) => ranks.indexOf(type)))] as Arithmetic;

/** The arithmetic type that is stored this way, if macros can compute with it. */
export function arithmeticOf(scalar: { class: string; size: number; signed: boolean }): Arithmetic | undefined {
  const { size, signed } = scalar;
  if (scalar.class === "bool") return "_Bool";
  if (scalar.class === "float") return size === 4 ? "float" : size === 8 ? "double" : undefined;
  const name = size === 4 ? (signed ? "int" : "unsigned") : `${signed ? "" : "u"}int${size * 8}_t`;
  return isArithmetic(name) ? name : undefined;
}

/** Rounds to odd, so that a second rounding, to `float`, gives what one alone would. */
const forFloat = (value: bigint): number =>
  Number(Number.isSafeInteger(Number(value)) ? value : (value & ~0x7ffn) | (value & 0x7ffn ? 0x800n : 0n));

/** C's conversion from one type to another. */
export function conversion(from: Arithmetic, to: Arithmetic): Unary {
  const wrap = wrappers[to] as Unary;
  if (to === "_Bool") return (value) => wrap(Number(value));
  if (isFloating(to)) return (value) => wrap(to === "float" && isWide(from) ? forFloat(BigInt(value)) : Number(value));
  if (isWide(from)) return isWide(to) ? wrap : (value) => wrap(Number(BigInt.asIntN(32, value as bigint)));
  if (!isFloating(from)) return isWide(to) ? (value) => wrap(BigInt(value)) : wrap;
  return (value) => {
    const whole = Math.trunc(value as number);
    const result = Number.isFinite(whole) ? wrap(isWide(to) ? BigInt(whole) : whole) : undefined;
    if (result === undefined || Number(result) !== whole) throw new Fault(`${value} does not fit in ${to}`, RangeError);
    return result;
  };
}

/** JavaScript's operators work alike on two numbers and on two bigints. */
const operators: Readonly<Record<string, (left: number, right: number) => number | boolean>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<<": (left, right) => left << right,
  ">>": (left, right) => left >> right,
  "<": (left, right) => left < right,
  ">": (left, right) => left > right,
  "<=": (left, right) => left <= right,
  ">=": (left, right) => left >= right,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
};

export const isComparison = (operator: string): boolean => /^(?:[<>]=?|[=!]=)$/.test(operator);

function expectInteger(operator: string, type: Arithmetic): void {
  if (isFloating(type)) throw new Fault(`${operator} needs integers, and got a ${type}`);
}

/**
 * What cuts an exact result to its type. C gives signed overflow no meaning, so that throws. Where all the operands are
 * constants it wraps, as compilers fold it: headers rely on that, as in `(1 << 31) - 1`.
 */
function fitting(type: Arithmetic, isConstant: boolean): Unary {
  const wrap = wrappers[type] as Unary;
  if (isConstant || (type !== "int" && type !== "int64_t")) return wrap;
  return (exact) => {
    const result = wrap(exact);
    if (result === exact) return result;
    throw overflow(type);
  };
}

const overflow = (type: Arithmetic): Fault =>
  new Fault(`the arithmetic overflows ${type === "int" ? "an int: pass a bigint for 64 bits" : "64 bits"}`, RangeError);

/** `-`, `+` or `~` for an operand of a promoted type. */
export function unaryOperation(operator: string, type: Arithmetic, isConstant: boolean): Unary {
  const wrap = fitting(type, isConstant);
  if (operator !== "~") return operator === "-" ? (value) => wrap(-value) : wrap;
  expectInteger(operator, type);
  return (value) => wrap(~value);
}

/** `<<` or `>>` for a left operand of a promoted type. A bit may move into the sign, as in `1 << 31`, but not past it. */
export function shift(operator: string, type: Arithmetic, countType: Arithmetic, isConstant: boolean): Binary {
  for (const it of [type, countType]) expectInteger(operator, it);
  const [wrap, bits] = [wrappers[type] as Unary, isWide(type) ? 64 : 32];
  const isLogical = operator === ">>" && type === "unsigned";
  const apply = (isLogical ? (left: number, right: number) => left >>> right : operators[operator]) as Binary;
  const canOverflow = operator === "<<" && !isConstant && (type === "int" || type === "int64_t");
  return (value, count) => {
    if (count < 0 || count >= bits) throw new Fault(`C cannot shift ${bits} bits by ${count}`, RangeError);
    const room = 2 ** (bits - Number(count));
    if (canOverflow && (value >= room || value < -room / 2)) throw overflow(type);
    return wrap(apply(value, bits === 64 ? BigInt(count) : Number(count)));
  };
}

/** Any other binary operator, for two operands of one promoted type. */
export function binaryOperation(operator: string, type: Arithmetic, isConstant: boolean): Binary {
  const wrap = fitting(type, isConstant);
  // A product that wraps needs its low bits, which a double may have lost.
  const isNarrowProduct = operator === "*" && (type === "unsigned" || (type === "int" && isConstant));
  const apply = (isNarrowProduct ? Math.imul : operators[operator]) as Binary;
  if (isComparison(operator)) return (left, right) => (apply(left, right) ? 1 : 0);
  if ("%&|^".includes(operator)) expectInteger(operator, type);
  if (!"/%".includes(operator) || isFloating(type)) return (left, right) => wrap(apply(left, right));
  const least = type === "int" ? -(2 ** 31) : -(2n ** 63n);
  return (left, right) => {
    if (!right || (left === least && Number(right) === -1))
      throw new Fault(`C cannot divide ${left} by ${right}`, RangeError);
    return (wrappers[type] as Unary)(apply(left, right));
  };
}
