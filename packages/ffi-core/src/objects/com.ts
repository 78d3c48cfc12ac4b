// COM's interfaces: tables that start with IUnknown's three functions, and whose methods return an HRESULT.

import { decode, encode } from "@offsetof/layout-core";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import { expectName } from "@offsetof/layout-core/types/define";
import type { Type } from "@offsetof/layout-core/types/model";
import { address, out, ptr } from "@offsetof/layout-core/types/pointers";
import { u32 } from "@offsetof/layout-core/types/scalars";
import { GUID, HRESULT } from "@offsetof/layout-core/win32";
import type { Callable } from "../calls/c-function.ts";
import { once } from "../once.ts";
import { needsOf } from "../pointers/handle-codec.ts";
import { closing } from "../pointers/handles.ts";
import { checkHResult, E_NOINTERFACE } from "../public/checks.ts";
import { explainingInvoke, IID_IDISPATCH, INVOKE_SLOT } from "./dispatch-errors.ts";
import { defineInterface, type InterfaceType, isInterface, type NativeObject } from "./interfaces.ts";
import { MethodCalls, receiver } from "./method-calls.ts";
import type { BodyOf, InstanceOf, Interface, Method, Methods } from "./object-types.ts";
import { entriesOf, layOut, type Placed, type Table } from "./table.ts";

export interface ComInterface<Instance = Unknown, Body = object> extends Interface<Instance, Body> {
  /** Lower-case text, as a `GUID` reads. */
  readonly iid: string;
}

/** An object of any COM interface. `close()` is its `Release`. */
export type Unknown = InstanceOf<"IUnknown", unknown> & {
  /** A reference of your own to the same object as another interface, or null if it has none such. */
  QueryInterface<Instance>(type: ComInterface<Instance, unknown>): Instance | null;
};

export interface ComTable extends Table {
  readonly iid: string;
  readonly base: ComTable | undefined;
}

const unknownTable: ComTable = {
  name: "IUnknown",
  abi: "com",
  iid: "00000000-0000-0000-c000-000000000046",
  base: undefined,
  entries: once(() =>
    entriesOf("IUnknown", "com", {
      QueryInterface: { args: [ptr(GUID), out(address)], returns: HRESULT },
      AddRef: { returns: u32 },
      Release: { returns: u32 },
    })(),
  ),
};

const isCom = (type: unknown): type is InterfaceType & { readonly table: ComTable } =>
  isInterface(type) && type.table.abi === "com";

const unknownCalls = (slot: number, target: Target): MethodCalls =>
  new MethodCalls(layOut(unknownTable, target)[slot] as Placed, "com", target);

function queryInterface(name: string, target: Target): (this: NativeObject, type: unknown) => NativeObject | null {
  const calls = once(() => unknownCalls(0, target));
  return function (type) {
    if (!isCom(type)) throw new TypeError(`${name}: expected an interface made by comInterface, got ${show(type)}`);
    const { make, close } = type.classFor(target);
    const { library } = this[receiver];
    const found: { value: bigint | null } = { value: null };
    const status = calls().callAt(this.address, library, type.table.iid, found) as number;
    if (status === E_NOINTERFACE) return null;
    checkHResult(status, { name, error: undefined });
    const { value } = found;
    return value === null
      ? null
      : (make(value, { close: closing(close, value, library), needs: needsOf([this]) }, library) as NativeObject);
  };
}

const isDispatch = (table: ComTable | undefined): boolean =>
  table !== undefined && (table.iid === IID_IDISPATCH || isDispatch(table.base));

function dispatchMethods(table: ComTable, target: Target): Record<string, Callable> {
  const entry = isDispatch(table) ? layOut(table, target).find(({ slot }) => slot === INVOKE_SLOT) : undefined;
  if (!entry?.method?.check || entry.method.async) return {};
  const invoke = once(() => new MethodCalls(entry, "com", target).asMethodOf(table));
  return { [entry.key]: explainingInvoke(invoke, entry.name) };
}

function defineCom<Result>(table: ComTable): Result {
  return defineInterface(table, {
    fields: { iid: table.iid },
    methodsFor: (target) => ({
      QueryInterface: queryInterface(`${table.name}.QueryInterface`, target) as () => unknown,
      AddRef: undefined,
      Release: undefined,
      ...dispatchMethods(table, target),
    }),
    closeFor(target) {
      const calls = once(() => unknownCalls(2, target));
      return (object, library) => calls().callAt(object, library);
    },
  });
}

/** The base of every COM interface. */
export const IUnknown: ComInterface = defineCom(unknownTable);

function withStatus(method: Method): Method {
  const { returns = HRESULT, check = checkHResult } = method;
  return returns === HRESULT ? { ...method, returns, check } : method;
}

function expectIid(iid: string, name: string): string {
  try {
    return decode(GUID, encode(GUID, iid));
  } catch {
    throw new TypeError(`${name}: expected an IID such as "${unknownTable.iid}", got ${show(iid)}`);
  }
}

/** By IID, the interface that has the most methods: a module may hold only the few that it needs itself. */
const described = new Map<string, { readonly type: Type; readonly count: number }>();

/** The interface that an IID's text stands for, if the program has described it. */
export const interfaceWithIid = (iid: string): Type | undefined =>
  described.get(iid.replace(/[{}]/g, "").toLowerCase())?.type;

/** The type of a pointer to a COM interface. A method returns an `HRESULT` unless told, and throws if that is a failure. */
export function comInterface<const Name extends string, const M extends Methods, Base, BaseBody>(
  name: Name,
  iid: string,
  base: ComInterface<Base, BaseBody>,
  methods: M,
): ComInterface<
  InstanceOf<Name, M, { readonly returns: Type<number> }> & Base,
  // biome-ignore lint/suspicious/noConfusingVoidType: a method with no return statement gives S_OK
  Partial<BodyOf<M, number | void>> & BaseBody
> {
  expectName(name, "comInterface");
  const id = expectIid(iid, name);
  if (!isCom(base)) throw new TypeError(`${name}: expected its base third, such as IUnknown, got ${show(base)}`);
  const entries = entriesOf(name, "com", methods, withStatus);
  const type = defineCom<Type>({ name, abi: "com", iid: id, base: base.table, entries });
  const count = Object.values(methods).filter(Boolean).length;
  if (count >= (described.get(id)?.count ?? 0)) described.set(id, { type, count });
  return type as never;
}
