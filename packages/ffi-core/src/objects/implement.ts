// JavaScript objects that C can call through a table of functions.
import { Fault } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import { expectOptions, rules } from "@offsetof/layout-core/types/define";
import type { Box, Handle } from "@offsetof/layout-core/types/infer";
import { HRESULT } from "@offsetof/layout-core/win32/hresult";
import type { Callable } from "../calls/c-function.ts";
import { threadsafeCallbacks } from "../calls/library-state.ts";
import { runnableTarget, type TargetOption } from "../linkers/native.ts";
import { addressSpace } from "../memory/address-space.ts";
import { storePointer } from "../memory/memory.ts";
import { E_NOINTERFACE, Win32Error } from "../public/checks.ts";
import { type Allocation, allocate } from "../system/heap.ts";
import { type AsyncContext, presentContext } from "../threads/contexts.ts";
import { mailbox } from "../threads/mailbox.ts";
import type { ComTable } from "./com.ts";
import { type InterfaceType, isInterface } from "./interfaces.ts";
import { type Dispatch, E_NOTIMPL, methodPointer } from "./method-callbacks.ts";
import type { Interface } from "./object-types.ts";
import { layOut, type Placed, type Table } from "./table.ts";

const E_POINTER = 0x80004003 | 0;

/** An ended object's memory is freed only after this many others have ended, so that a late call gets an error. */
const QUARANTINE = 4096;
const ended: Allocation[] = [];
let endings = 0;

/**
 * Each live object, by the address of each of its interfaces. This keeps it from being collected while C may call it.
 */
const living = new Map<bigint, Implementation>();

function pointersAt(addresses: readonly number[]): Allocation {
  const size = Math.max(addresses.length, 1) * 8;
  const allocation = allocate(size, 8);
  addressSpace().fill(allocation.address, size, (bytes, at) => {
    for (const [index, address] of addresses.entries()) storePointer(bytes, at + index * 8, address);
  });
  return allocation;
}

/** To C, it is one pointer to a table for each of its interfaces. */
class Implementation {
  readonly body: Record<string, Callable | undefined>;
  /**
   * The Handle of an object that has no reference count. Holding it here stops the collector from ending the object.
   */
  owner: Handle | undefined;
  readonly context = presentContext();
  #references = 1;
  readonly #tables: readonly Table[];
  readonly #memory: Allocation;
  readonly #isThreadsafe: boolean;

  constructor(tables: readonly Table[], body: object, target: Target, isThreadsafe: boolean) {
    this.body = body as Implementation["body"];
    this.#tables = tables;
    this.#isThreadsafe = isThreadsafe;
    this.#memory = pointersAt(tables.map((table) => addressOfTable(table, target, isThreadsafe)));
    for (const index of tables.keys()) living.set(this.addressOf(index), this);
    mailbox().listen();
    if (!isThreadsafe) return;
    threadsafeCallbacks.made++;
    mailbox().waitFor(1);
  }

  addressOf(index: number): bigint {
    return BigInt(this.#memory.address + index * 8);
  }

  /** The first table has IUnknown too, so every way of asking for that gives one address, as COM requires. */
  QueryInterface(iid: string | null, found: Box<bigint | null> | null): number {
    if (!iid || !found) return E_POINTER;
    const has = (table: ComTable | undefined): boolean => table !== undefined && (table.iid === iid || has(table.base));
    const index = (this.#tables as ComTable[]).findIndex(has);
    if (index < 0) return E_NOINTERFACE;
    found.value = this.addressOf(index);
    this.AddRef();
    return 0;
  }

  AddRef(): number {
    return ++this.#references;
  }

  Release(): number {
    if (--this.#references === 0) this.#end();
    return Math.max(this.#references, 0);
  }

  #end(): void {
    for (const index of this.#tables.keys()) living.delete(this.addressOf(index));
    const place = endings++ % QUARANTINE;
    ended[place]?.free();
    ended[place] = this.#memory;
    if (!this.#isThreadsafe) return;
    threadsafeCallbacks.closed++;
    mailbox().waitFor(-1);
  }
}

const contextOf = (self: bigint): AsyncContext | undefined => living.get(self)?.context;

function livingAt(self: bigint): Implementation {
  const found = living.get(self);
  if (found) return found;
  throw new Fault("use after close: C called an object that has been released", Error);
}

function dispatchOf({ key, name, slot, method, isDestructor }: Placed, { abi }: Table): Dispatch {
  if (abi === "com" && slot < 3) return (self, args) => (livingAt(self)[key as "AddRef"] as Callable)(...args);
  if (isDestructor) return (self) => void livingAt(self).Release();
  const hasStatus = abi === "com" && (!method || method.returns === HRESULT);
  return (self, args) => {
    const { body } = livingAt(self);
    const run = method && body[key];
    if (run) return run.apply(body, args);
    if (hasStatus) throw new Win32Error(`${name} is not implemented`, E_NOTIMPL);
    throw new Fault("C called a method that is not described, so it cannot be implemented", Error);
  };
}

const tableAddresses = new WeakMap<Table, Map<string, number>>();

function addressOfTable(table: Table, target: Target, isThreadsafe: boolean): number {
  const known = tableAddresses.get(table) ?? new Map<string, number>();
  const variant = `${target.name} ${isThreadsafe}`;
  if (!known.has(variant)) {
    const placed = new Map(layOut(table, target).map((entry) => [entry.slot, entry]));
    const pointers = Array.from({ length: Math.max(-1, ...placed.keys()) + 1 }, (_, slot) => {
      const entry = placed.get(slot) ?? { key: "", name: `${table.name}[${slot}]`, slot, method: undefined };
      return methodPointer(entry, table.abi, target, dispatchOf(entry, table), isThreadsafe, contextOf);
    });
    tableAddresses.set(table, known.set(variant, pointersAt(pointers).address));
  }
  return known.get(variant) as number;
}

/** Only a method that returns an HRESULT has a way to say that it is missing. */
function expectMethods(table: Table, body: Record<string, unknown>, target: Target): void {
  for (const { key, name, slot, method, isDestructor } of layOut(table, target)) {
    const isCom = table.abi === "com";
    if (!method || isDestructor || (isCom && slot < 3) || typeof body[key] === "function") continue;
    if (isCom && method.returns === HRESULT && body[key] === undefined) continue;
    throw new TypeError(`implement: expected a function for ${name}, got ${show(body[key])}`);
  }
}

export interface ImplementOptions extends TargetOption {
  /** Any thread may call its methods. They run on this one while the caller waits, and it keeps the process alive. */
  readonly threadsafe?: boolean;
}

type BodyOfAll<Types> = Types extends readonly [Interface<unknown, infer Body>, ...infer Rest]
  ? Body & BodyOfAll<Rest>
  : unknown;

/**
 * An object whose methods are those of `body`, for C to call. It lasts until it is closed, and for COM until its last
 * reference is released. A COM object may have a list of interfaces, and is given as the first.
 *
 * A method with an `HRESULT` may return a code, or nothing for `S_OK`. If it has a `c.result`, it returns that value.
 * After a throw, its out pointers are NULL. Without `threadsafe`, a call from another thread does not run, and the
 * process warns: C gets `RPC_E_WRONG_THREAD` for an `HRESULT` and otherwise zero, and its out pointers stay as they
 * were. With `threadsafe`, it gets `RPC_E_DISCONNECTED` once the event loop is over.
 */
export function implement<Instance, Body, const Others extends readonly Interface<unknown, unknown>[] = []>(
  type: Interface<Instance, Body> | readonly [Interface<Instance, Body>, ...Others],
  body: NoInfer<Body & BodyOfAll<Others>>,
  options: ImplementOptions = {},
): Instance {
  expectOptions(options, { threadsafe: rules.flag, target: ["a target", () => true] }, "implement");
  const target = runnableTarget(options);
  const types: unknown[] = Array.isArray(type) && type.length > 0 ? type : [type];
  const tables = types.map((each) => {
    if (isInterface(each)) return each.table;
    throw new TypeError(`implement: expected an interface made by vtable or comInterface, got ${show(each)}`);
  });
  const isCom = tables.every(({ abi }) => abi === "com");
  if (tables.length > 1 && !isCom) throw new TypeError("implement: only a COM object can have several interfaces");
  if (typeof body !== "object" || body === null)
    throw new TypeError(`implement: expected an object with methods, got ${show(body)}`);
  for (const table of tables) expectMethods(table, body as Record<string, unknown>, target);
  const made = new Implementation(tables, body, target, options.threadsafe ?? false);
  const object = (types[0] as InterfaceType)
    .classFor(target)
    .make(made.addressOf(0), { close: releasing(made) }, undefined);
  if (!isCom) made.owner = object;
  return object as Instance;
}

/** Defined apart from `implement`, so that its closure does not keep the Handle from being collected. */
const releasing = (implementation: Implementation) => (): number => implementation.Release();
