// What the passes will ask about, read ahead since libclang is closed by then.
import type { Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { alternativesOf, globTest } from "../glob.ts";
import { type ImportedFunction, type Lookups, type Needs, Unsupported } from "../model/bindings.ts";
import { inDependencyOrder } from "../model/order.ts";
import { slotsOf } from "../model/places.ts";
import { orReason } from "../model/unsupported.ts";
import type { Entry } from "./catalog.ts";
import type { Context } from "./context.ts";
import { declaredType } from "./declarations.ts";
import { evaluate } from "./evaluate.ts";
import { functionOf, isExternal } from "./functions.ts";
import { aliasesAmong } from "./macros/aliases.ts";
import type { Definitions } from "./macros/definitions.ts";
import { variableOf } from "./variables.ts";

function matching(
  catalog: readonly Entry[],
  kinds: readonly Entry["kind"][],
  patterns: readonly string[] = [],
): Entry[] {
  const tests = patterns
    .flatMap(alternativesOf)
    .map((it) => globTest(it.replace(/^(?:struct|union|enum) /, "").trim()));
  return catalog.filter(({ kind, name }) => kinds.includes(kind) && tests.some((test) => test(name)));
}

/** By a function's own name: the needed macros that rename it. */
export function aliasesIn(catalog: readonly Entry[], needs: Needs, definitions: Definitions): Map<string, string[]> {
  const functions = new Set(catalog.flatMap(({ kind, name }) => (kind === "function" ? name : [])));
  const macros = matching(catalog, ["macro"], needs.aliases).flatMap(({ name }) => (functions.has(name) ? [] : name));
  const aliases = new Map<string, string[]>();
  for (const [alias, real] of aliasesAmong(macros, definitions))
    aliases.set(real, [...(aliases.get(real) ?? []), alias]);
  return aliases;
}

/** A function, or the one that a variable points to. */
function callableOf({ kind, name, cursor }: Entry, at: Context): ImportedFunction | Unsupported {
  if (!isExternal(cursor, at)) return new Unsupported(`${name} is static, so no library exports it`);
  const read = orReason(() => (kind === "function" ? functionOf(cursor, at) : variableOf(cursor, at)));
  if (read instanceof Unsupported) return new Unsupported(`${name} cannot be imported: ${read.message}`);
  if ("result" in read) return read;
  const signature = at.signatures.get(storageOf(read.type, at.target));
  if (!signature) return new Unsupported(`${name} is a variable, and points to no function`);
  return { ...signature, name, symbol: read.symbol, variadic: false, comment: "", isVariable: true };
}

function neededFunctions(catalog: readonly Entry[], needs: Needs, definitions: Definitions, at: Context) {
  const declared = new Map(matching(catalog, ["function", "variable"], ["*"]).map((it) => [it.name, it]));
  const names = matching(catalog, ["function", "variable", "macro"], needs.functions).map(({ name }) => name);
  const aliases = aliasesAmong(
    names.filter((name) => !declared.has(name)),
    definitions,
  );
  const functions = new Map<string, ImportedFunction | Unsupported | undefined>();
  for (const name of declared.keys()) functions.set(name, undefined);
  for (const name of names) {
    const entry = declared.get(definitions.renamed(name)) ?? declared.get(aliases.get(name) ?? name);
    if (entry) functions.set(name, callableOf(entry, at));
  }
  return functions;
}

export function lookupsOf(catalog: readonly Entry[], needs: Needs, definitions: Definitions, at: Context): Lookups {
  const needed = new Set(matching(catalog, ["typedef", "tag"], needs.types));
  const types = matching(catalog, ["typedef", "tag"], ["*"]).map((entry): Lookups["types"][number] => {
    const { name, cursor } = entry;
    return needed.has(entry) ? { name, type: orReason(() => declaredType(cursor, name, at)) } : { name };
  });
  const functions = neededFunctions(catalog, needs, definitions, at);
  const slots = [...functions.values()].flatMap((it) => (!it || it instanceof Unsupported ? [] : slotsOf(it)));
  inDependencyOrder(
    [...types, ...slots].flatMap(({ type }): Type[] => (!type || type instanceof Unsupported ? [] : [type])),
  );
  const { expressions = [] } = needs;
  const answers = evaluate(
    at,
    expressions.map((it) => it.replace(/\s+/g, " ")),
  );
  return { types, functions, values: new Map(expressions.map((it, index) => [it, answers[index]?.value])) };
}
