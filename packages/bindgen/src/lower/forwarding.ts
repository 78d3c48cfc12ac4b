// Macros that call functions. A macro's parameters have no types, so each takes that of the place where it is passed.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { isArithmetic, isComparison } from "@offsetof/layout-core/macros/arithmetic";
import { forwarding, isResult, valueTypeOf } from "@offsetof/layout-core/macros/forward";
import {
  calleesOf,
  type Expression,
  type MacroDefinition,
  parseMacro,
  partsOf,
  type ValueType,
} from "@offsetof/layout-core/macros/parse";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { type Bindings, type ImportedFunction, Unsupported } from "../model/bindings.ts";
import { orReason } from "../model/unsupported.ts";

type Callees = ReadonlyMap<string, ImportedFunction>;

const typesInC: Readonly<Record<Exclude<ValueType, "record">, Type>> = {
  ...{ _Bool: c.bool, int8_t: c.i8, uint8_t: c.u8, int16_t: c.i16, uint16_t: c.u16, int: c.int, unsigned: c.uint },
  ...{ int64_t: c.i64, uint64_t: c.u64, float: c.float, double: c.double },
  ...{ void: c.void, "void *": c.address, "char *": c.string },
};
const typeInC = (type: ValueType): Type | undefined => (type === "record" ? undefined : typesInC[type]);

const parameterTypes = (callees: Callees, name: string): Type[] =>
  callees.get(name)?.parameters.map(({ type }) => type) ?? [];

/** A parameter that is passed as it is has the function's type. Else it has its cast's, or that of the sum it is in. */
function argumentTypes({ parameters, body }: MacroDefinition, callees: Callees, target: Target): Type[] {
  const found = parameters.map(() => ({ type: c.int as Type, rank: 0 }));
  const visit = (part: Expression, wanted: Type | undefined, rank: number): void => {
    if (part.kind === "parameter" && wanted && rank > (found[part.index]?.rank ?? 0))
      found[part.index] = { type: wanted, rank };
    if (!("operands" in part)) return;
    const wantedType = valueTypeOf(wanted, target);
    for (const [index, operand] of part.operands.entries()) {
      if (part.kind === "call") visit(operand, parameterTypes(callees, part.callee)[index], 3);
      else if (part.kind === "cast") {
        // The cast is there so that any pointer will do, but text and functions still have to be converted.
        const isKept = part.type === wantedType && wanted && storageOf(wanted, target).kind !== "address";
        visit(operand, isKept ? wanted : part.type === "void" ? undefined : typeInC(part.type), 2);
      } else if (part.operator === "?" || part.operator === ",") visit(operand, index > 0 ? wanted : undefined, rank);
      else {
        const isTest = isComparison(part.operator) || /^(?:!|&&|\|\|)$/.test(part.operator);
        const isCount = index > 0 && /^(?:<<|>>)$/.test(part.operator);
        const isPromoted = !isArithmetic(wantedType) || /^_Bool$|int(?:8|16)_t$/.test(wantedType);
        visit(operand, isTest || isCount || isPromoted ? undefined : wanted, 1);
      }
    }
  };
  visit(body, undefined, 0);
  return found.map(({ type }) => type);
}

/** The type of the function's result or the parameter that an expression hands on untouched. */
function handedOn(part: Expression, args: readonly Type[], callees: Callees): Type | undefined {
  if (part.kind === "call") return callees.get(part.callee)?.result.type;
  if (part.kind === "parameter") return args[part.index];
  if (part.kind === "literal") return part.type === "char *" ? c.string : undefined;
  const inner = (operand: Expression): Type | undefined => handedOn(operand, args, callees);
  if (part.kind === "cast") return part.type === "void *" ? inner(part.operands[0]) : undefined;
  if (part.operator === ",") return inner(part.operands[1] as Expression);
  const [first, second = first] = part.operator === "?" ? part.operands.slice(1).flatMap((it) => inner(it) ?? []) : [];
  if (first !== second) throw new Unsupported("it chooses between values of two types");
  return first;
}

function checkCalls({ body }: MacroDefinition, callees: Callees, target: Target): void {
  for (const call of partsOf(body)) {
    if (call.kind !== "call") continue;
    for (const [index, type] of parameterTypes(callees, call.callee).entries()) {
      const operand = call.operands[index];
      if (isResult(type) && (call !== body || operand?.kind !== "parameter"))
        throw new Unsupported(`a rule makes a result of what it passes to ${call.callee}`);
      const isText = operand?.kind === "literal" && operand.type === "char *";
      if (isText && storageOf(type, target).kind !== "string")
        throw new Unsupported(`it passes text to ${call.callee}, which takes none there`);
    }
  }
}

/** `cast` is the pointer type that the whole macro is cast to, or `void`. */
function entryFor(
  macro: MacroDefinition,
  callees: Callees,
  cast: Type,
  target: Target,
): Pick<ImportedFunction, "parameters" | "result"> {
  checkCalls(macro, callees, target);
  const args = argumentTypes(macro, callees, target);
  const table = Object.fromEntries(
    Array.from(callees, ([name, it]) => [
      name,
      { args: parameterTypes(callees, name), returns: it.result.type, async: it.async ?? false },
    ]),
  );
  const { type } = forwarding(macro, args, table, () => () => undefined, target);
  const kept = isArithmetic(type) && macro.body.kind !== "call" ? undefined : handedOn(macro.body, args, callees);
  // Text and handles that a function gives stay what they are.
  const isCast =
    type === "void *" && valueTypeOf(cast, target) === type && (!kept || storageOf(kept, target).kind === "address");
  const fits = kept && (type === "record" || valueTypeOf(kept, target) === type);
  return {
    parameters: macro.parameters.map((name, index) => ({ name, type: args[index] as Type })),
    result: { name: "return", type: isCast ? cast : fits ? kept : (typeInC(type) as Type) },
  };
}

/** Gives each macro that calls functions its signature, or skips it. A function that only it needs goes with it. */
export function typeForwardingMacros(bindings: Bindings): void {
  const typed = (table: readonly ImportedFunction[]): ImportedFunction[] => {
    const byName = new Map(table.map((it) => [it.name, it]));
    const called = new Set<string>();
    const entries = table.flatMap((entry) => {
      if (entry.macro === undefined) return entry;
      const macro = parseMacro(entry.macro);
      const callees = new Map(calleesOf(macro).map((name) => [name, byName.get(name) as ImportedFunction]));
      const signature = orReason(() => entryFor(macro, callees, entry.result.type, bindings.target));
      if (signature instanceof Unsupported) {
        bindings.skipped.push({ kind: "macro", name: entry.name, reason: signature.message });
        return [];
      }
      for (const name of callees.keys()) called.add(name);
      return { ...entry, ...signature };
    });
    return entries.filter(({ name, isOnlyCalled }) => !isOnlyCalled || called.has(name));
  };
  bindings.functions = typed(bindings.functions);
  bindings.inlines &&= typed(bindings.inlines);
}
