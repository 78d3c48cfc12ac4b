// An object's methods and properties by name, through IDispatch.

import { c } from "@offsetof/layout-core";
import { viewOf } from "@offsetof/layout-core/codec/bytes";
import { located, stepping } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { inspect } from "../../memory/printed.ts";
import { Scope } from "../../memory/scope.ts";
import { checkHResult, Win32Error } from "../../public/checks.ts";
import { read } from "../../public/memory.ts";
import type { Unknown } from "../com.ts";
import { type Dispatch, IDispatch, IEnumVARIANT, ole32, type TypeComp, type TypeInfo } from "./oleaut.ts";
import { DISP_E_PARAMNOTFOUND } from "./variant-numbers.ts";
import { isObject, lendVariant, takeVariant, VARIANT_SIZE } from "./variants.ts";

/** An object whose members are found when they are used. `using` releases it, and so does the garbage collector. */
export interface Automation extends Disposable, Pick<Unknown, "QueryInterface"> {
  // biome-ignore lint/suspicious/noExplicitAny: only the object knows its members
  [member: string]: any;
  // biome-ignore lint/suspicious/noExplicitAny: only the collection knows its items
  [Symbol.iterator](): Iterator<any>;
}

const [METHOD, GET, PUT, PUT_REFERENCE] = [1, 2, 4, 8];
const [DISPID_PROPERTYPUT, DISPID_NEWENUM] = [-3, -4];
const LOCALE_USER_DEFAULT = 0x400;
const IID_NULL = new Uint8Array(16);
const DISP_E_UNKNOWNNAME = 0x80020006 | 0;
const DISP_E_MEMBERNOTFOUND = 0x80020003 | 0;
/** How a member refuses to be read with no arguments: as a method, for the count, or for a missing argument. */
const needsCall = [DISP_E_MEMBERNOTFOUND, 0x8002000e | 0, 0x8002000f | 0];
const leftOut = new Win32Error("an argument was left out", DISP_E_PARAMNOTFOUND);

/** Has an error of the system's function name the member that the user called. */
function renamed(error: unknown, name: string): unknown {
  if (!(error instanceof Win32Error)) return located(error, name);
  return new Win32Error(
    error.message.replace(/^\S+(?= failed)/, () => name),
    error.code,
  );
}

function invoke(dispatch: Dispatch, name: string, id: number, how: number, args: readonly unknown[]): unknown {
  const scope = new Scope("async");
  const [rgvarg, result] = [new Uint8Array(Math.max(args.length, 1) * VARIANT_SIZE), new Uint8Array(VARIANT_SIZE)];
  const named = how & PUT ? { rgdispidNamedArgs: DISPID_PROPERTYPUT, cNamedArgs: 1 } : {};
  try {
    for (const [index, value] of args.entries()) {
      // The last argument comes first.
      const at = (args.length - 1 - index) * VARIANT_SIZE;
      stepping(` args[${index}]`, () => lendVariant(viewOf(rgvarg), at, value, scope, automate));
    }
    dispatch.Invoke(
      id,
      IID_NULL,
      LOCALE_USER_DEFAULT,
      how,
      { rgvarg, cArgs: args.length, ...named },
      result,
      null,
      null,
    );
    const value = takeVariant(result, automate);
    scope.returned();
    return value;
  } catch (error) {
    throw renamed(error, name);
  } finally {
    scope.end();
  }
}

/** Whether the object's type library calls a member a method. Some objects run a method that is only read. */
function isMethod(dispatch: Dispatch, name: string): boolean {
  const [info, owner]: [c.Box<TypeInfo>, c.Box<TypeInfo>] = [{}, {}];
  const names: c.Box<TypeComp> = {};
  const [kind, description]: [c.Box<number>, c.Box<bigint | null>] = [{}, {}];
  dispatch.GetTypeInfo(0, LOCALE_USER_DEFAULT, info);
  info.value?.GetTypeComp(names);
  names.value?.Bind(name, 0, METHOD, owner, kind, description);
  const [isFunction, isVariable] = [kind.value === 1, kind.value === 2];
  const found = description.value ?? null;
  const invokeKind = isFunction && found ? read(c.int, found + /* FUNCDESC.invkind */ 28n) : 0;
  if (isFunction) owner.value?.ReleaseFuncDesc(found);
  if (isVariable) owner.value?.ReleaseVarDesc(found);
  for (const { value } of [owner, names, info]) value?.close();
  return invokeKind === METHOD;
}

function* itemsOf(dispatch: Dispatch): Generator<unknown> {
  using source = invoke(dispatch, "_NewEnum", DISPID_NEWENUM, METHOD | GET, []) as Unknown | null;
  using items = source?.QueryInterface?.(IEnumVARIANT);
  if (!items) throw new TypeError("this object is no collection: its _NewEnum gives no IEnumVARIANT");
  for (;;) {
    const item = new Uint8Array(VARIANT_SIZE);
    if (items.Next(1, item) === 0) return;
    yield takeVariant(item, automate);
  }
}

class Members implements ProxyHandler<object> {
  readonly #dispatch: Dispatch;
  readonly #ids = new Map<string, number>();
  /** By name: the function that calls a member, or null for a property that is read. */
  readonly #callers = new Map<string, ((...args: unknown[]) => unknown) | null>();

  constructor(dispatch: Dispatch) {
    this.#dispatch = dispatch;
  }

  get(own: object, name: string | symbol): unknown {
    if (typeof name === "symbol" || name === "QueryInterface") return Reflect.get(own, name);
    // Promises look for `then` in any value, also one that is closed.
    if (name === "then") return undefined;
    if (this.#find(name) !== undefined) return this.#callers.get(name) ?? this.#read(name);
    const [, verb, property = ""] = /^(get|put)_(.+)/.exec(name) ?? [];
    if (verb === "get") return this.#callerOf(property, GET);
    if (verb === "put") return (...args: unknown[]): void => this.#put(property, args);
    if (name === "close") return Reflect.get(own, Symbol.dispose);
    if (name in own || name === "toJSON") return Reflect.get(own, name);
    return this.#idOf(name);
  }

  set(_own: object, name: string | symbol, value: unknown): boolean {
    this.#put(String(name), [value]);
    return true;
  }

  has(own: object, name: string | symbol): boolean {
    return typeof name === "symbol" ? name in own : this.#find(name) !== undefined;
  }

  #find(name: string): number | undefined {
    if (this.#ids.has(name)) return this.#ids.get(name);
    if (this.#dispatch.closed) throw new Error(`${name}: use after close: this object is released`);
    const id = { value: 0 };
    const status = this.#dispatch.GetIDsOfNames(IID_NULL, name, 1, LOCALE_USER_DEFAULT, id);
    if (status === DISP_E_UNKNOWNNAME || status === DISP_E_MEMBERNOTFOUND) return undefined;
    checkHResult(status, { name, error: undefined });
    this.#ids.set(name, id.value);
    return id.value;
  }

  #idOf(name: string): number {
    const id = this.#find(name);
    if (id === undefined) throw new Win32Error(`this object has no member ${show(name)}`, DISP_E_UNKNOWNNAME);
    return id;
  }

  #callerOf(name: string, how: number): (...args: unknown[]) => unknown {
    const id = this.#idOf(name);
    return (...args) => {
      while (args.length > 0 && args.at(-1) === undefined) args.pop();
      const given = args.map((value) => (value === undefined ? leftOut : value));
      return invoke(this.#dispatch, name, id, how, given);
    };
  }

  /** A property's value, or the function for a method or a property with arguments. */
  #read(name: string): unknown {
    if (this.#callers.has(name) || !isMethod(this.#dispatch, name)) {
      try {
        const value = invoke(this.#dispatch, name, this.#idOf(name), GET, []);
        this.#callers.set(name, null);
        return value;
      } catch (error) {
        if (!(error instanceof Win32Error && needsCall.includes(error.code))) throw error;
      }
    }
    const caller = this.#callerOf(name, METHOD | GET);
    this.#callers.set(name, caller);
    return caller;
  }

  #put(name: string, args: readonly unknown[]): void {
    invoke(this.#dispatch, name, this.#idOf(name), isObject(args.at(-1)) ? PUT | PUT_REFERENCE : PUT, args);
  }
}

/** The object for a reference, which it now owns. */
export function automate(dispatch: Dispatch): Automation {
  const own = {
    QueryInterface: dispatch.QueryInterface.bind(dispatch),
    [Symbol.dispose]: (): void => dispatch.close(),
    [Symbol.iterator]: (): Iterator<unknown> => itemsOf(dispatch),
    [Symbol.toStringTag]: "Automation",
    [inspect]: (): string => `[Automation${dispatch.closed ? ", closed" : ""}]`,
  };
  return new Proxy(own, new Members(dispatch)) as Automation;
}

const [COINIT_APARTMENTTHREADED, CLSCTX_SERVER] = [2, 0x15];
let hasApartment = false;

/**
 * An automation object: a new one of the class with this ProgID or CLSID, or a COM object that you already have.
 *
 * If the thread has not joined COM yet, it becomes a single-threaded apartment.
 */
export function createObject(source: string | Unknown): Automation {
  if (typeof source !== "string") {
    const dispatch = source?.QueryInterface?.(IDispatch);
    if (dispatch) return automate(dispatch);
    throw new TypeError(`createObject: expected a ProgID, a CLSID or an object with IDispatch, got ${show(source)}`);
  }
  const { CoInitializeEx, CLSIDFromProgID, CoCreateInstance } = ole32();
  if (!hasApartment) CoInitializeEx(null, COINIT_APARTMENTTHREADED);
  hasApartment = true;
  try {
    const clsid = /^\{?[\da-f-]{36}\}?$/i.test(source) ? source : CLSIDFromProgID(source);
    return automate(CoCreateInstance(clsid, null, CLSCTX_SERVER, IDispatch.iid) as Dispatch);
  } catch (error) {
    throw renamed(error, `createObject(${show(source)})`);
  }
}
