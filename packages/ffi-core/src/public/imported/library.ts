// What every module that `offsetof import` writes needs at run time.
import { c } from "@offsetof/layout-core";
import { located, locating } from "@offsetof/layout-core/fault";
import { forwardingMacro } from "@offsetof/layout-core/macros/forward";
import { chooserOf, servedBy } from "@offsetof/layout-core/target-table";
import { type Target, type TargetName, targetOf } from "@offsetof/layout-core/targets";
import { expectOptions } from "@offsetof/layout-core/types/define";
import { type ImportedView, importedKey } from "@offsetof/layout-core/types/signatures";
import type { Callable } from "../../calls/c-function.ts";
import { bindWhenUsed } from "../../calls/function.ts";
import { retrying } from "../../libraries/bind.ts";
import type { LibraryPath } from "../../libraries/paths.ts";
import { symbolTable } from "../../libraries/symbol-table.ts";
import { targetFault } from "../../libraries/targets.ts";
import { runnableTarget } from "../../linkers/native.ts";
import type { Signature } from "../../signatures/signature.ts";
import { type Library, type LibraryOptions, optionRules } from "../dlopen.ts";
import type { Variables } from "../variables.ts";
import { type Check, checkOf, type Failure } from "./checks.ts";
import { lacking } from "./lacking.ts";
import { fileThatCalled, locate, type Origin } from "./locate.ts";
import { Opened, type Paths } from "./opened.ts";
import type { ImportedFunction } from "./types.ts";

/** A signature or a variable, as a module has it. */
type Declaration = Signature & { readonly type?: c.Type; readonly library?: string };

interface Entry {
  readonly name: string;
  readonly declare: () => unknown;
  /** For a macro, the functions that it calls. */
  readonly callees?: readonly object[] | undefined;
  readonly isVariable?: boolean;
}

interface Settings {
  readonly targets: readonly TargetName[];
  /** The library, by platform. */
  readonly path?: Readonly<Record<string, LibraryPath | readonly LibraryPath[]>>;
  /** Where the module was written, if a path is relative. */
  readonly origin?: Origin;
  /** What the rules call: to close, to free, and to word an error. One with a `type` is a variable. */
  readonly own?: Readonly<Record<string, () => unknown>>;
}

type Own = (name: string) => Callable;

/** For whom a declaration is being made. */
interface Reader {
  readonly target: Target;
  readonly own: Own;
}

const unopened: Own = () => {
  throw new Error("a rule needs the library's own functions: load it with this module's open(), and not with dlopen");
};

/** The library of an imported module. Only such modules use it: its methods are no API for programs. */
export class ImportedLibrary {
  readonly #settings: Settings;
  readonly #file: string | undefined;
  readonly #served: readonly TargetName[];
  /** By each function and variable that was made here. */
  readonly #entries = new Map<unknown, Entry>();
  /** By each table that was made here. */
  readonly #tables = new Map<unknown, readonly object[]>();
  /** By name, the constants, macros and initialisers that differ by target. */
  readonly #values = new Map<string, (target: Target) => unknown>();
  readonly #openers = new Set<unknown>();
  /** The libraries that are open, with the latest last. */
  readonly #open = new Map<Opened, Own>();
  #default: ((entry: Entry) => Callable) | undefined;
  #reader: Reader | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#file = settings.origin && fileThatCalled(ImportedLibrary as never);
    this.#served = servedBy(settings.targets);
  }

  #chooser<Value>(table: Readonly<Record<string, Value>>): (target: Target) => Value | undefined {
    const choose = chooserOf(table, "an imported module");
    return (target) => (this.#served.includes(target.name) ? choose(target) : undefined);
  }

  #having(choose: (target: Target) => unknown): TargetName[] {
    return this.#settings.targets.filter((name) => choose(targetOf(name)) !== undefined);
  }

  /** The declaration for the target that is being read. Where it has none, one that refuses that target. */
  on<const Table extends Readonly<Record<string, object>>>(table: Table): Table[keyof Table] {
    const choose = this.#chooser(table);
    return (choose(this.#reader?.target ?? targetOf()) ?? { targets: this.#having(choose) }) as Table[keyof Table];
  }

  /** This process's constant, macro or initialiser. Where it has none, a value that throws when it is used. */
  value<Table extends Readonly<Record<string, unknown>>>(name: string, table: Table): Table[keyof Table] {
    const choose = this.#chooser(table);
    this.#values.set(name, choose);
    const value = choose(targetOf());
    const error = (): unknown => located(targetFault(this.#having(choose), targetOf()), name);
    const isMacro = Object.values(table).some((it) => typeof it === "function");
    return (value === undefined ? lacking(name, isMacro, error) : value) as Table[keyof Table];
  }

  /** A type outside any function's entry belongs to no one library, and uses the latest that is open. */
  #own(): Own {
    return (
      this.#reader?.own ??
      ((name) => {
        if (this.#open.size === 0) this.#defaultBinder();
        return ([...this.#open.values()].at(-1) as Own)(name);
      })
    );
  }

  /** An allocator that frees with one of the library's own functions. */
  freedBy(name: string): { free(address: bigint): unknown } {
    const own = this.#own();
    return { free: (address) => own(name)(address) };
  }

  check(failure: Failure): Check {
    return checkOf(failure, this.#own());
  }

  #declared({ declare, isVariable, callees }: Entry, reader: Reader): Declaration {
    const outer = this.#reader;
    this.#reader = reader;
    try {
      const usual = isVariable ? { type: c.address } : callees ? {} : { lazy: true };
      // What the module says of its targets is exact. Else it is for all that the module serves.
      const targets = this.#served.includes(reader.target.name) ? this.#served : this.#settings.targets;
      return { targets, ...usual, ...(declare() as Declaration) };
    } finally {
      this.#reader = outer;
    }
  }

  #paths(target: Target): Paths {
    const { path, origin } = this.#settings;
    if (!path) throw new TypeError("the module has no library: give open() a path, or import it again with a library");
    const chosen = chooserOf(path, "library")(target);
    if (chosen === undefined) throw new Error(`the module has no library for ${target.name}: add one to its library`);
    const isRelative = (it: unknown): it is string => typeof it === "string" && /^\.\.?\//.test(it);
    return [chosen]
      .flat()
      .flatMap<LibraryPath>((it) => (origin && isRelative(it) ? locate(it, origin, this.#file) : it));
  }

  /** Gives each entry's function from `opened`, once. The rules call the functions of `main`. */
  #binder(opened: Opened, main = opened): (entry: Entry) => Callable {
    const { target } = opened;
    const [bound, owned] = [new Map<Entry, Callable>(), new Map<string, Callable>()];
    const own: Own = (name) => {
      if (!owned.has(name)) {
        const { library, ...it } = (this.#settings.own?.[name]?.() ?? {}) as Declaration;
        const variable = it.type && main.variable(name, { ...it, type: it.type });
        owned.set(name, variable ? variable.get?.() : main.bind(name, { [name]: { ...it, lazy: true } }, library));
      }
      return owned.get(name) as Callable;
    };
    const make = (entry: Entry): Callable => {
      const { library, ...signature } = this.#declared(entry, { target, own });
      const fault = targetFault(signature.targets, target);
      if (fault) throw fault;
      const { name, callees = [] } = entry;
      if (signature.macro === undefined) return opened.bind(name, { [name]: signature }, library);
      const called = new Map(callees.map((it) => this.#entries.get(it) as Entry).map((it) => [it.name, it]));
      const table = Object.fromEntries(Array.from(called, ([key, it]) => [key, this.#declared(it, { target, own })]));
      return forwardingMacro(name, { ...table, [name]: signature }, (key) => bind(called.get(key) as Entry), target);
    };
    const bind = (entry: Entry): Callable => {
      if (!bound.has(entry))
        bound.set(
          entry,
          locating(entry.name, () => make(entry)),
        );
      return bound.get(entry) as Callable;
    };
    this.#open.set(main, own);
    return bind;
  }

  #defaultBinder(): (entry: Entry) => Callable {
    const target = runnableTarget(undefined);
    this.#default ??= this.#binder(new Opened(() => this.#paths(target), {}, target));
    return this.#default;
  }

  /** `replace` gets the function once it is bound. `callees` are the functions that a macro calls. */
  function<S, Names extends readonly unknown[] = []>(
    name: string & { readonly "~names"?: Names },
    declare: () => S,
    replace?: (bound: never) => void,
    callees?: readonly object[],
  ): ImportedFunction<S, Names> {
    const entry = { name, declare, callees };
    const made = bindWhenUsed(name, () => {
      const bound = this.#defaultBinder()(entry);
      this.#entries.set(bound, entry);
      replace?.(bound as never);
      return bound;
    });
    this.#entries.set(made, entry);
    return made as object as ImportedFunction<S, Names>;
  }

  variable<V>(name: string, declare: () => V): { readonly "~declared"?: V } {
    const made = {};
    this.#entries.set(made, { name, declare, isVariable: true });
    return made;
  }

  #entriesOf(table: unknown): Entry[] {
    return (this.#tables.get(table) ?? []).map((it) => this.#entries.get(it) as Entry);
  }

  #plain(entry: Entry, target: Target): Declaration {
    const { library: _, ...declaration } = this.#declared(entry, { target, own: unopened });
    return declaration;
  }

  /** Functions or variables, as `dlopen` takes them. Each is declared when it is first read. */
  table<Table>(...members: readonly object[]): Table {
    const entries = members.map((it) => this.#entries.get(it) as Entry);
    const names = entries.map(({ name }) => name);
    const table = symbolTable(names, (index) => this.#plain(entries[index] as Entry, targetOf()));
    this.#tables.set(table, members);
    const view: ImportedView = { targets: this.#settings.targets, on: (module, target) => this.#view(module, target) };
    return Object.defineProperty(table, importedKey, { value: view }) as Table;
  }

  /** A module's exports as they are on a target. Its functions are in its tables alone. */
  #view(module: object, target: Target): object {
    // A module gives every function its `args`, and every variable its `readonly`, on the targets that have it.
    const has = (it: Declaration): boolean => Object.keys(it).some((key) => key === "args" || key === "readonly");
    const exports = Object.entries(module).flatMap(([name, value]): [string, unknown][] => {
      if (this.#entries.has(value) || this.#openers.has(value)) return [];
      if (!this.#tables.has(value)) return [[name, this.#values.has(name) ? this.#values.get(name)?.(target) : value]];
      const entries = this.#entriesOf(value).map((entry) => [entry.name, this.#plain(entry, target)] as const);
      return [[name, Object.fromEntries(entries.filter(([, it]) => has(it)))]];
    });
    return Object.fromEntries(exports.filter(([, value]) => value !== undefined));
  }

  #opened(path: Paths | undefined, options: LibraryOptions): Opened {
    expectOptions(options, optionRules, "open");
    const target = runnableTarget(options);
    const opened = new Opened(() => (path === undefined ? this.#paths(target) : path), options, target);
    try {
      // Where each function names its library, the module may have none.
      if (path !== undefined || this.#settings.path) opened.load();
    } catch (error) {
      const fault = !this.#served.includes(target.name) && targetFault(this.#settings.targets, target);
      throw fault ? located(fault, "open") : error;
    }
    return opened;
  }

  #library(functions: unknown, variables: unknown, opened: Opened, main = opened): Library {
    const [bind, entries] = [this.#binder(opened, main), this.#entriesOf(functions)];
    const symbols = symbolTable(
      entries.map(({ name }) => name),
      (index) => {
        const entry = entries[index] as Entry;
        try {
          return bind(entry);
        } catch {
          return retrying(() => bind(entry));
        }
      },
    );
    const bound = {};
    for (const entry of this.#entriesOf(variables)) {
      const declared = this.#plain(entry, opened.target) as Variables[string];
      Object.defineProperty(bound, entry.name, opened.variable(entry.name, declared));
    }
    const close = (): void => {
      opened.close();
      main.close();
      this.#open.delete(main);
    };
    const addressOf = (symbol: string): bigint | null => opened.addressOf(symbol);
    return {
      symbols,
      variables: Object.preventExtensions(bound),
      addressOf,
      close,
      [Symbol.dispose]: close,
    } as Library;
  }

  /** The module's `open`. */
  opener<Open>(functions: object, variables: object): Open {
    const open = (path?: Paths, options = {}): Library =>
      this.#library(functions, variables, this.#opened(path, options));
    this.#openers.add(open);
    return open as Open;
  }

  /** The module's `openInlines`. The library is loaded only if a rule calls it. */
  shimOpener<Open>(inlines: object): Open {
    const open = (shim: Paths, path?: Paths): Library => {
      const opened = this.#opened(shim, {});
      const main = new Opened(() => (path === undefined ? this.#paths(opened.target) : path), {}, opened.target);
      return this.#library(inlines, undefined, opened, main);
    };
    this.#openers.add(open);
    return open as Open;
  }
}
