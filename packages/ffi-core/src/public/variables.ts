// A library's exported variables, as properties that read and assign them.
import { c } from "@offsetof/layout-core";
import { frozen } from "@offsetof/layout-core/codec/frozen";
import { Fault, locating } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import { expectOptions, expectType, isType } from "@offsetof/layout-core/types/define";
import type { Infer, IsBoxed } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { variableRules } from "@offsetof/layout-core/types/signatures";
import { cutOff } from "@offsetof/layout-core/view/anchor";
import type { View } from "@offsetof/layout-core/view/view";
import type { Callable } from "../calls/c-function.ts";
import { bindFunction, nativeOrigin } from "../calls/function.ts";
import { type Definition, loader } from "../libraries/loader.ts";
import { missingError, type SymbolSource } from "../libraries/symbol-source.ts";
import { targetFault } from "../libraries/targets.ts";
import { lifetime, loan } from "../memory/loan.ts";
import type { Absence } from "../signatures/signature.ts";
import type { Block, NativeBlock } from "./block.ts";
import { blockAt } from "./memory.ts";

interface Variable {
  readonly type: Type;
  /** The symbol's name in the library, if that is not the key. */
  readonly symbol?: string;
  /** It is `const` in C: it reads as a frozen copy, and assigning it throws. */
  readonly readonly?: boolean;
  /** If the library lacks the symbol, the variable reads as `undefined`. */
  readonly optional?: boolean;
  /** The targets whose headers it was read from. On any other, it throws. */
  readonly targets?: readonly string[];
}

/** Exported variables by name: each is a type, or `{ type, symbol?, readonly?, optional? }`. */
export type Variables = Readonly<Record<string, Type | Variable>>;

type Assignable<T> = IsBoxed<T> extends true ? Infer<T> : T extends { readonly kind: "fn" } ? Infer<T> : View<T>;
type IsReadonly<V> = V extends Type ? false : V extends { readonly readonly: true } ? true : false;
type ValueOf<V> = V extends Type
  ? Assignable<V>
  : V extends Variable
    ? (IsReadonly<V> extends true ? Infer<V["type"]> : Assignable<V["type"]>) | Absence<V>
    : never;

export type BoundVariables<Table> = {
  -readonly [Name in keyof Table as IsReadonly<Table[Name]> extends true ? never : Name]: ValueOf<Table[Name]>;
} & {
  readonly [Name in keyof Table as IsReadonly<Table[Name]> extends true ? Name : never]: ValueOf<Table[Name]>;
};

/** A checked copy of a table. */
export function declareVariables(table: Variables = {}): [name: string, variable: Variable][] {
  if (typeof table !== "object" || table === null || Array.isArray(table) || isType(table))
    throw new TypeError(`dlopen: variables must be a table of names and types, got ${show(table)}`);
  return Object.entries(table).map(([name, entry]) => {
    const place = `variables.${name}`;
    if (isType(entry) || typeof entry !== "object" || entry === null) return [name, { type: expectType(entry, place) }];
    expectOptions(entry, variableRules, place);
    return [name, { ...entry, type: expectType(entry.type, `${place}.type`) }];
  });
}

const containers = ["struct", "union", "array", "bytes"];

class BoundVariable {
  readonly #source: SymbolSource;
  readonly #name: string;
  readonly #variable: Variable;
  readonly #target: Target;
  /** Never freed, since C may go on using the string or the function that was last assigned. */
  #block: Block | undefined;
  #function: Callable | undefined;
  #isReadonly: boolean | undefined;

  constructor(source: SymbolSource, name: string, variable: Variable, target: Target) {
    this.#source = source;
    this.#name = name;
    this.#variable = variable;
    this.#target = target;
  }

  get(): unknown {
    const { type, optional } = this.#variable;
    const block = this.#found(!optional);
    if (!block) return undefined;
    const { kind } = peel(type, this.#target, ["typedef"]);
    if (kind === "fn") return this.#asLibraryFunction(block.read());
    const isLive = containers.includes(kind) && !this.#isConstant(block);
    return isLive ? block.view : frozen(block.read(), type, this.#target);
  }

  set(value: unknown): void {
    const block = this.#found(true) as Block;
    if (this.#isConstant(block)) throw new Fault("it is read-only");
    block.write(value as never);
  }

  /** Makes its views throw, since their memory goes with the library. */
  detach(): void {
    if (this.#block) cutOff((this.#block as NativeBlock<Type>)[lifetime]);
  }

  /** A write to a constant that the table does not mark would end the process. */
  #isConstant({ address }: Block): boolean {
    this.#isReadonly ??= this.#variable.readonly === true || loader.isReadOnly?.(Number(address)) === true;
    return this.#isReadonly;
  }

  #found(isNeeded: boolean): Block | undefined {
    const source = this.#source;
    if (!source.state.isOpen) throw new Fault(`use after close(): the library ${source.state.path} is closed`, Error);
    if (this.#block) return this.#block;
    const fault = targetFault(this.#variable.targets, this.#target);
    if (fault) throw fault;
    const { type, symbol = this.#name } = this.#variable;
    const own = source.find(symbol);
    if (!own && isNeeded) throw missingError(source, [`${symbol}: ${source.whyMissing()}`]);
    if (!own) return undefined;
    const address = BigInt(source.inUse(symbol, own, "any"));
    // The typedef makes errors start with the variable's name.
    const block = blockAt(c.typedef(this.#name, type), address, { target: this.#target });
    this.#expectToMatch(source.definitionOf(symbol, own), (block as NativeBlock<Type>)[loan].size);
    this.#block = block;
    return block;
  }

  /** A record, an array or text may be declared as only the start of what the library has. A number or a pointer may not. */
  #expectToMatch(definition: Definition | undefined, declared: number): void {
    if (definition?.kind === "function")
      throw new Fault("the library has a function of this name, not a variable: bind it as one, or use addressOf");
    if (!definition?.size || declared === definition.size || declared === Infinity) return;
    const { kind } = storageOf(this.#variable.type, this.#target);
    if (declared > definition.size || ![...containers, "tagged", "chars", "opaque"].includes(kind))
      throw new Fault(`its type has ${declared} bytes, but the library's variable has ${definition.size}`);
  }

  /** A pointer to C's own function becomes one of the library's: it is fast, and throws after `close()`. */
  #asLibraryFunction(value: unknown): unknown {
    const origin = nativeOrigin(value);
    if (!origin) return value;
    const { address } = origin.callee;
    if (nativeOrigin(this.#function)?.callee.address !== address)
      this.#function = bindFunction(origin.signature(), { name: this.#name, address, library: this.#source.state });
    return this.#function;
  }
}

/** Each is looked up when it is first used, since a header often declares some that this build of its library lacks. */
export function bindVariables(
  source: SymbolSource,
  declared: readonly [string, Variable][],
  target: Target,
): { variables: object; detach(): void } {
  const variables = {};
  const all = declared.map(([name, variable]) => {
    const bound = new BoundVariable(source, name, variable, target);
    Object.defineProperty(variables, name, {
      enumerable: true,
      get: () => locating(name, () => bound.get()),
      set: (value) => locating(name, () => bound.set(value)),
    });
    return bound;
  });
  return {
    // So that assigning a misspelt name is an error.
    variables: Object.preventExtensions(variables),
    detach() {
      for (const bound of all) bound.detach();
    },
  };
}
