// The module's tables of functions, as they fill up.
import { c, type Type } from "@offsetof/layout-core";
import { type ImportedFunction, Unsupported } from "../model/bindings.ts";
import { asUnsupported } from "../model/unsupported.ts";
import type { Entry } from "./catalog.ts";
import type { Context } from "./context.ts";
import { functionOf, isExternal } from "./functions.ts";
import { isInline, shimSymbol, wrapperOf } from "./inlines.ts";

type TableName = "functions" | "inlines";

export interface Declared {
  /** Every function of the headers, chosen or not. */
  readonly functions: ReadonlyMap<string, Entry>;
  /** The names that the compiler's own headers define as macros. */
  readonly intrinsics: ReadonlySet<string>;
  readonly excluded: ReadonlySet<Entry>;
  /** By a function's own name: the macros that rename it. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
}

export class Tables {
  readonly functions = new Map<string, ImportedFunction>();
  readonly inlines = new Map<string, ImportedFunction>();
  /** The functions whose names are now their macros'. */
  readonly hidden = new Set<string>();
  readonly #declared: Declared;
  readonly #hasShim: boolean;
  readonly #at: Context;

  constructor(declared: Declared, hasShim: boolean, at: Context) {
    this.#declared = declared;
    this.#hasShim = hasShim;
    this.#at = at;
  }

  isFunction(name: string): boolean {
    return this.#declared.functions.has(name);
  }

  /** The tables that can hold a function. One that is `inline` but not static may be exported, so both can. */
  #placesOf(name: string): TableName[] {
    const { cursor } = this.#declared.functions.get(name) as Entry;
    if (this.#declared.intrinsics.has(name)) throw new Unsupported("the compiler's own headers make it a macro");
    const [exported, inline] = [isExternal(cursor, this.#at), isInline(cursor, this.#at)];
    if (!exported && !(inline && this.#hasShim))
      throw new Unsupported(`it is static, so no library exports it${inline ? ": --shim wraps it" : ""}`);
    return [...(exported ? ["functions" as const] : []), ...(inline && this.#hasShim ? ["inlines" as const] : [])];
  }

  /** A function's entry for a table, under its own name or another. */
  #entryOf(name: string, table: TableName, key: string): ImportedFunction {
    const { cursor } = this.#declared.functions.get(name) as Entry;
    const plain = functionOf(cursor, this.#at);
    const symbol = table === "inlines" ? shimSymbol(name) : (plain.symbol ?? name);
    return {
      ...{ ...plain, name: key, symbol: symbol === key ? undefined : symbol },
      aliases: [name, ...(this.#declared.aliases.get(name) ?? [])].filter((it) => it !== key),
      ...(table === "inlines" && { wrapper: wrapperOf(cursor, this.#at) }),
    };
  }

  /** Adds a function to each table that can hold it. Throws if it cannot be imported. */
  add(name: string, key: string, isMain = false): void {
    for (const table of this.#placesOf(name)) this[table].set(key, { ...this.#entryOf(name, table, key), isMain });
  }

  /** Moves a function to a name that C does not use, and gives that name. */
  rename(name: string): string {
    let key = `${name}_function`;
    while (this.isFunction(key)) key += "_";
    this.add(name, key, (this.functions.get(name) ?? this.inlines.get(name))?.isMain);
    for (const table of [this.functions, this.inlines]) table.delete(name);
    this.hidden.add(name);
    return key;
  }

  /** Adds a macro to the table that can hold all the functions that it calls, and those too. Else throws. */
  addCaller(name: string, macro: string, comment: string, callees: readonly string[], cast: Type = c.void): void {
    const about = <Result>(callee: string, work: () => Result): Result => {
      const entry = this.#declared.functions.get(callee);
      if (!entry) throw new Unsupported(`it uses ${callee}, which is no function of the headers`);
      if (this.hidden.has(callee)) throw new Unsupported(`it calls ${callee}, which a macro hides`);
      if (this.#declared.excluded.has(entry)) throw new Unsupported(`it calls ${callee}, which is excluded`);
      try {
        return work();
      } catch (error) {
        throw new Unsupported(`it calls ${callee}: ${asUnsupported(error).message}`);
      }
    };
    const places = callees.map((callee) => about(callee, () => this.#placesOf(callee)));
    const table = (["functions", "inlines"] as const).find((it) => places.every((each) => each.includes(it)));
    if (!table) throw new Unsupported("it calls both inline and exported functions");
    const entries = callees
      .filter((callee) => !this[table].has(callee))
      .map((callee) => about(callee, () => this.#entryOf(callee, table, callee)));
    for (const entry of entries) this[table].set(entry.name, { ...entry, isOnlyCalled: true });
    const result = { name: "return", type: cast };
    this[table].set(name, { name, symbol: undefined, variadic: false, comment, macro, parameters: [], result });
  }
}
