// Sorts the macros that are no constants: other names, initialisers, computations and calls. The rest are skipped.
import { calleesOf, parseMacro, partsOf } from "@offsetof/layout-core/macros/parse";
import { type ComputingMacro, type ImportedVariable, type Initializer, Unsupported } from "../../model/bindings.ts";
import { asUnsupported } from "../../model/unsupported.ts";
import type { Entry } from "../catalog.ts";
import type { Context } from "../context.ts";
import type { Tables } from "../tables.ts";
import { variableOf } from "../variables.ts";
import { aliasOf, isVariadic } from "./aliases.ts";
import { pointerCastOf } from "./casts.ts";
import { computingMacro } from "./computing.ts";
import type { Definitions, Expansion } from "./definitions.ts";
import { initializedType, readInitializers } from "./initializers.ts";
import { normalized } from "./normalize.ts";

export interface Translated {
  readonly macros: ComputingMacro[];
  readonly initializers: Initializer[];
  /** Other names for variables. Those for functions are added to the tables. */
  readonly variables: ImportedVariable[];
}

const notConstant = "it does not stand for a constant number or string";
/** Translates the named macros. An empty one, such as an include guard, declares nothing and is passed over. */
export function translateMacros(
  names: readonly string[],
  definitions: Definitions,
  catalog: readonly Entry[],
  tables: Tables,
  at: Context,
): Translated {
  const translated: Translated = { macros: [], initializers: [], variables: [] };
  const ofKind = (kind: Entry["kind"]): Map<string, Entry> =>
    new Map(catalog.filter((it) => it.kind === kind).map((it) => [it.name, it]));
  const [typedefs, variables] = [ofKind("typedef"), ofKind("variable")];
  const reasons = new Map<string, string>();
  const attempt = (name: string, work: () => unknown): void => {
    try {
      work();
    } catch (error) {
      reasons.set(name, asUnsupported(error).message);
    }
  };
  const orThrow = <Result>(result: Result | Unsupported | undefined): Result => {
    if (result === undefined || result instanceof Unsupported) throw result ?? new Unsupported(notConstant);
    return result;
  };

  const candidates = names.flatMap((name) => {
    const { parameters, body } = definitions.of(name);
    // A function is often a macro too, which checks its arguments or does the same more quickly.
    if (parameters ? tables.functions.has(name) || tables.inlines.has(name) : body.length === 0) return [];
    const objection = definitions.objectionTo(name);
    if (objection) reasons.set(name, objection);
    const last = definitions.renamed(name);
    return objection
      ? []
      : { name, parameters: tables.isFunction(last) ? parameters : definitions.of(last).parameters };
  });

  const addAlias = (name: string, real: string): void => {
    const variable = variables.get(real);
    if (name === real) return;
    if (tables.isFunction(real) && !tables.functions.has(name)) tables.add(real, name);
    else if (variable && !variables.has(name)) {
      const plain = variableOf(variable.cursor, at);
      translated.variables.push({ ...plain, name, symbol: plain.symbol ?? real });
    } else throw new Unsupported(`it is another name for ${real}`);
  };
  const [lists, expressions]: [Expansion[], Expansion[]] = [[], []];
  for (const [index, expansion] of definitions.expand(candidates).entries()) {
    attempt(candidates[index]?.name ?? "", () => {
      const macro = orThrow(expansion);
      const real = aliasOf(macro);
      if (real !== undefined) addAlias(macro.name, real);
      else if (isVariadic(macro)) throw new Unsupported("it takes any number of arguments");
      else (initializedType(macro) ? lists : expressions).push(macro);
    });
  }

  const types = catalog.filter(({ kind }) => kind === "typedef" || kind === "tag");
  for (const [index, result] of readInitializers(lists, types, at).entries()) {
    const { name } = lists[index] as Expansion;
    attempt(name, () => translated.initializers.push({ ...orThrow(result), comment: definitions.commentOf(name) }));
  }
  for (const [index, result] of normalized(expressions, (word) => typedefs.has(word), at).entries()) {
    const { name, parameters } = expressions[index] as Expansion;
    attempt(name, () => {
      const [definition, comment] = [orThrow(result), definitions.commentOf(name)];
      const macro = parseMacro(definition);
      const [callees, cast] = [calleesOf(macro), pointerCastOf(expressions[index] as Expansion, types, at)];
      if (tables.isFunction(name) && !(tables.hidden.has(name) && callees.length > 0))
        throw new Unsupported("a function has the same name");
      // Only an entry of a table takes pointers.
      const isCast =
        cast &&
        macro.body.kind === "cast" &&
        partsOf(macro.body).every(({ kind }) => kind === "cast" || kind === "parameter");
      if (callees.length > 0 || isCast)
        tables.addCaller(name, definition, comment, callees, macro.body.kind === "cast" ? cast : undefined);
      else if (parameters) translated.macros.push(computingMacro(macro, definition, comment));
      else throw new Unsupported(notConstant);
    });
  }
  for (const name of names) {
    const reason = reasons.get(name);
    if (reason !== undefined && !tables.hidden.has(name)) at.skipped.push({ kind: "macro", name, reason });
  }
  return translated;
}
