// A macro that calls functions, as an entry of their table. Its parameters have the types that the entry gives them.
import { Fault, located } from "../fault.ts";
import { scalarOf } from "../layout/scalars.ts";
import { show } from "../show.ts";
import type { Target } from "../targets.ts";
import type { Addressed } from "../types/infer.ts";
import type { Prototype, Type } from "../types/model.ts";
import { isPointer, peel, storageOf } from "../types/resolve.ts";
import { arithmeticOf, conversion, isArithmetic, isFloating, isWide } from "./arithmetic.ts";
import { type Compiled, compile, converted } from "./compile.ts";
import { type MacroDefinition, parseMacro, type ValueType } from "./parse.ts";

type Callable = (...args: unknown[]) => unknown;
type Entry = Prototype & { readonly macro?: string; readonly async?: boolean };

/** Options that only a call into C can honour. */
const callOptions = ["async", "check", "errno", "win32Error", "variadic"];

/** What a macro sees of a type. It can only pass on a value that the type converts. */
export function valueTypeOf(type: Type | undefined, target: Target): ValueType {
  const stored = type && storageOf(type, target);
  if (!type || !stored || stored.kind === "void") return "void";
  const bare = peel(type, target, ["typedef", "owned"]);
  // A converted value can only be handed on, unless it is still an address, as Windows' `HANDLE` is.
  if (bare.kind === "converted" && !(bare.keepsBits && stored.kind === "address")) return "record";
  const scalar = scalarOf(stored, target);
  return (scalar && arithmeticOf(scalar)) ?? (isPointer(stored) ? "void *" : "record");
}

/** Whether a parameter is a `c.result`, which the caller does not pass. */
export const isResult = (type: Type): boolean => "direction" in type && type.direction === "result";

/** Takes a value into the macro. One that its type cannot hold is refused, as a function would refuse it. */
function intake(type: ValueType, place: string): (value: unknown) => unknown {
  if (!isArithmetic(type)) return (value) => value;
  const narrow = conversion(isFloating(type) ? "double" : "int64_t", type);
  return (value) => {
    if (type === "int" && typeof value === "number" && value === (value | 0)) return value | 0;
    if (type === "_Bool" ? typeof value === "boolean" : isFloating(type) && typeof value === "number")
      return narrow(isFloating(type) ? (value as number) : BigInt(value as boolean));
    const isWhole = !isFloating(type) && (typeof value === "bigint" || Number.isSafeInteger(value));
    const held = isWhole ? narrow(BigInt(value as bigint)) : undefined;
    if (held !== undefined && BigInt(held) === BigInt(value as bigint)) return held;
    throw new Fault(`${place}: expected a value of type ${type}, got ${show(value)}`, isWhole ? RangeError : TypeError);
  };
}

/** An expression's value as a `type` is read and written in JavaScript. */
function valueFor(type: Type | undefined, operand: Compiled, target: Target): Compiled["run"] {
  const wanted = valueTypeOf(type, target);
  const { run } = converted(operand, wanted);
  if (wanted === "_Bool") return (args) => run(args) === 1;
  const isWidened = type && isArithmetic(wanted) && !isWide(wanted) && scalarOf(type, target)?.wide;
  return isWidened ? (args) => BigInt(run(args) as number) : run;
}

function callOf(name: string, entry: Entry, callee: Callable, operands: readonly Compiled[], target: Target): Compiled {
  const types = [...(entry.args ?? []), ...(entry.variadic ?? [])];
  if (types.length !== operands.length)
    throw new Fault(`it passes ${operands.length} arguments to ${name}, whose signature has ${types.length}`);
  const values = types.flatMap((it, at) => (isResult(it) ? [] : valueFor(it, operands[at] as Compiled, target)));
  const type = types.some(isResult) ? "record" : valueTypeOf(entry.returns, target);
  const take = intake(type, `the result of ${name}`);
  return { type, run: (args) => take(callee(...values.map((value) => value(args)))) };
}

/** A macro's body, with the table's functions as `bind` gives them. */
export function forwarding(
  { body }: MacroDefinition,
  args: readonly Type[],
  table: Readonly<Record<string, Entry>>,
  bind: (name: string) => unknown,
  target: Target,
): Compiled {
  const call = (name: string, operands: readonly Compiled[]): Compiled => {
    const entry = Object.hasOwn(table, name) ? table[name] : undefined;
    if (!entry) throw new Fault(`it calls ${name}, which the table lacks`);
    if (entry.async || entry.macro)
      throw new Fault(`it cannot call ${name}, which is ${entry.async ? "async" : "a macro"}`);
    const callee = bind(name);
    if (typeof callee !== "function") throw new Fault(`it calls ${name}, which the library lacks`, Error);
    return callOf(name, entry, callee as Callable, operands, target);
  };
  return compile(body, { parameters: args.map((type) => valueTypeOf(type, target)), call });
}

const addressIn = (value: unknown): unknown => (value as Partial<Addressed> | null)?.address ?? value;

/** The function for the entry `key`, which has a `macro`. Throws a `Fault` if the table cannot serve it. */
export function forwardingMacro(
  key: string,
  table: Readonly<Record<string, Entry>>,
  bind: (name: string) => unknown,
  target: Target,
): Callable {
  const { macro = "", args = [], returns } = table[key] as Entry;
  const option = callOptions.find((name) => Reflect.get(table[key] as Entry, name));
  if (option) throw new Fault(`a macro cannot have ${option}: give that to the functions that it calls`);
  const definition = parseMacro(macro);
  if (definition.parameters.length !== args.length)
    throw new Fault(`the macro has ${definition.parameters.length} parameters, and args has ${args.length}`);
  const body = forwarding(definition, args, table, bind, target);
  const value = args.some(isResult) ? body.run : valueFor(returns, body, target);
  // A cast of a Handle, a Block or a Callback gives its address.
  const isCast =
    definition.body.kind === "cast" && returns !== undefined && storageOf(returns, target).kind === "address";
  const run: typeof value = isCast ? (given) => addressIn(value(given)) : value;
  const passed = args.flatMap((type, at) => (isResult(type) ? [] : at));
  const intakes = args.map((type, at) => {
    const index = passed.indexOf(at);
    const take = intake(valueTypeOf(type, target), `args[${index}]`);
    return (given: readonly unknown[]) => take(given[index]);
  });
  return (...given) => {
    try {
      return run(intakes.map((take) => take(given)));
    } catch (error) {
      throw located(error, key);
    }
  };
}
