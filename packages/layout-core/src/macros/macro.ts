// A macro that computes, as a function. Like the macro, it works in the types that its arguments have.
import { Fault, located, stepping } from "../fault.ts";
import { show } from "../show.ts";
import { type Arithmetic, isWide } from "./arithmetic.ts";
import { type Compiled, compile } from "./compile.ts";
import { type MacroDefinition, parseMacro, type ValueType } from "./parse.ts";

/** The type that C gives to the same constant. From 2^31 to 2^32 that depends on how it is written. */
function constantType(value: unknown, isHexadecimal = false): Arithmetic {
  if (typeof value === "bigint") {
    if (value < -(2n ** 63n) || value >= 2n ** 64n) throw new Fault(`${value} needs more than 64 bits`, RangeError);
    return value < 2n ** 63n ? "int64_t" : "uint64_t";
  }
  if (typeof value === "boolean") return "int";
  if (typeof value !== "number") throw new Fault(`expected a number or a bigint, got ${show(value)}`);
  if (value === (value | 0)) return "int";
  return isHexadecimal && value === value >>> 0 ? "unsigned" : Number.isSafeInteger(value) ? "int64_t" : "double";
}

function refuseCall(callee: string): never {
  throw new Fault(`it calls ${callee}, so it belongs in a table for dlopen`);
}

/** A macro that calls nothing, for arguments of these types. */
export const computation = ({ body }: MacroDefinition, parameters: readonly ValueType[]): Compiled =>
  compile(body, { parameters, call: refuseCall });

/** The result's JavaScript type depends only on which arguments are bigints, as the type checker expects. */
function specialised(definition: MacroDefinition, given: readonly unknown[], types: Arithmetic[]): Compiled["run"] {
  const { type, run } = computation(definition, types);
  const usual = given.map((value) => (typeof value === "bigint" ? "int64_t" : "int"));
  const promised = computation(definition, usual).type;
  if (type === "_Bool") return (args) => run(args) === 1;
  if (isWide(type) === isWide(promised)) return run;
  return (args) => {
    const value = run(args) as number | bigint;
    if (Number.isSafeInteger(Number(value))) return isWide(type) ? Number(value) : BigInt(value);
    const problem = isWide(type) ? "is not a safe integer: pass a bigint" : "cannot be a bigint: pass whole numbers";
    throw new Fault(`the result, ${value}, ${problem}`, RangeError);
  };
}

function callerOf(definition: MacroDefinition): (given: readonly unknown[]) => unknown {
  const { length } = definition.parameters;
  const forms = new Map<string, Compiled["run"]>();
  let forInts: Compiled["run"] | undefined;
  const compute = (args: readonly unknown[], types: Arithmetic[]): unknown => {
    const key = `${types} ${args.map((value) => typeof value)}`;
    const run = forms.get(key) ?? specialised(definition, args, types);
    forms.set(key, run);
    return run(args.map((value, nth) => (isWide(types[nth] as string) ? BigInt(value as bigint) : Number(value) + 0)));
  };
  return (given) => {
    if (given.length < length)
      throw new Fault(`expected ${length} argument${length > 1 ? "s" : ""}, got ${given.length}`);
    // Arguments beyond the macro's own are ignored, so that it can be given to `map`.
    const own = given.length === length ? given : given.slice(0, length);
    if (own.every((value) => typeof value === "number" && Object.is(value, value | 0))) {
      forInts ??= specialised(definition, own, Array(length).fill("int"));
      return forInts(own);
    }
    const decimal = own.map((value, index) => stepping(` args[${index}]`, () => constantType(value)));
    const hexadecimal = own.map((value) => constantType(value, true));
    const result = compute(own, decimal);
    const unsure = hexadecimal.indexOf("unsigned");
    const other = unsure < 0 ? result : compute(own, hexadecimal);
    if (Object.is(other, result)) return result;
    throw new Fault(
      `C gives ${result} if ${own[unsure]} is written in decimal, and ${other} if in hexadecimal: pass a bigint for 64 bits`,
      RangeError,
    );
  };
}

/** A registered symbol, since `verify` may be another copy of this code. */
const definitionKey = Symbol.for("offsetof.macro");

/** The definition of a function that {@link macro} made. */
export const definitionOf = (value: unknown): string | undefined =>
  typeof value === "function" ? (value as { [definitionKey]?: string })[definitionKey] : undefined;

/**
 * A macro such as `"LOW(x) x & 0xff"` as a function with C's arithmetic. `offsetof import` writes these.
 *
 * An argument has the type of the same constant in C. A whole `number` is an `int` if it fits. A `bigint` or a larger
 * `number` has 64 bits, and a fraction is a `double`. In C, a number from 2^31 to 2^32 is `unsigned` if it is written in
 * hexadecimal, so the macro throws if that would change its result. So do signed overflow, a division by zero and a shift
 * past the width.
 */
export function macro<F = (...args: (number | bigint)[]) => number | bigint>(definition: string): F {
  if (typeof definition !== "string") throw new TypeError(`c.macro: expected "NAME(x) body", got ${show(definition)}`);
  let call: ReturnType<typeof callerOf> | undefined;
  const compute = (...args: unknown[]): unknown => {
    try {
      call ??= callerOf(parseMacro(definition));
      return call(args);
    } catch (error) {
      throw located(error, definition.split(/[\s(]/, 1)[0] as string);
    }
  };
  return Object.defineProperty(compute, definitionKey, { value: definition }) as F;
}
