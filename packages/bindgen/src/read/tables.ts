// The module's tables of functions, as they fill up.
import { type ImportedFunction, Unsupported } from "../model.ts";
import type { Entry } from "./catalog.ts";
import type { Context } from "./context.ts";
import { functionOf, isExternal } from "./functions.ts";
import { isInline, shimSymbol, wrapperOf } from "./inlines.ts";

export type TableName = "functions" | "inlines";

export interface Declared {
  /** Every function of the headers, chosen or not. */
  readonly functions: ReadonlyMap<string, Entry>;
  /** The names that the compiler's own headers define as macros. */
  readonly intrinsics: ReadonlySet<string>;
  readonly excluded: ReadonlySet<Entry>;
}

export class Tables {
  readonly functions = new Map<string, ImportedFunction>();
  readonly inlines = new Map<string, ImportedFunction>();
  /** The shim's C, by the function that each piece wraps. */
  readonly wrappers = new Map<string, string>();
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

  isExcluded(name: string): boolean {
    return this.#declared.excluded.has(this.#declared.functions.get(name) as Entry);
  }

  /** The tables that can hold a function. One that is `inline` but not static may be exported, so both can. */
  placesOf(name: string): TableName[] {
    const { cursor } = this.#declared.functions.get(name) as Entry;
    if (this.#declared.intrinsics.has(name)) throw new Unsupported("the compiler's own headers make it a macro");
    const [exported, inline] = [isExternal(cursor, this.#at), isInline(cursor, this.#at)];
    if (!exported && !(inline && this.#hasShim))
      throw new Unsupported(`it is static, so no library exports it${inline ? ": --shim wraps it" : ""}`);
    return [...(exported ? ["functions" as const] : []), ...(inline && this.#hasShim ? ["inlines" as const] : [])];
  }

  /** A function's entry for a table, under its own name or another, with the rules applied. */
  entryOf(name: string, table: TableName, key: string = name): ImportedFunction {
    const known = key === name ? this[table].get(name) : undefined;
    if (known) return known;
    const { cursor } = this.#declared.functions.get(name) as Entry;
    const plain = functionOf(cursor, this.#at);
    // This throws for one that cannot be wrapped.
    if (table === "inlines") wrapperOf(cursor, this.#at);
    const symbol = table === "inlines" ? shimSymbol(name) : (plain.symbol ?? name);
    const entry = { ...plain, name: key, symbol: symbol === key ? undefined : symbol };
    return this.#at.rules?.forFunction(entry, name) ?? entry;
  }

  /** Adds a function to each table that can hold it. Throws if it cannot be imported. */
  add(name: string, key: string = name, tables: readonly TableName[] = this.placesOf(name)): void {
    for (const table of tables) {
      this[table].set(key, this.entryOf(name, table, key));
      if (table === "inlines")
        this.wrappers.set(name, wrapperOf((this.#declared.functions.get(name) as Entry).cursor, this.#at));
    }
  }
}
