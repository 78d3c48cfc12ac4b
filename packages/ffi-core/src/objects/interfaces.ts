// An interface is a kind of handle, so its objects are lent, owned and closed as handles are. Each has a class, whose
// prototype has the methods.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { located } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { define, expectName, expectOptions, type Rule, rules } from "@offsetof/layout-core/types/define";
import type { Handle } from "@offsetof/layout-core/types/infer";
import type { Callable } from "../calls/c-function.ts";
import { runnableTarget, type TargetOption } from "../linkers/native.ts";
import { memoryAt } from "../memory/address-space.ts";
import { expectAddress } from "../memory/foreign.ts";
import { loan } from "../memory/loan.ts";
import { offsetIn } from "../memory/memory.ts";
import { type HandleClass, kinds, NativeHandle, type Origin } from "../pointers/handles.ts";
import { MethodCalls, type Receiver, receiver } from "./method-calls.ts";
import type { BodyOf, InstanceOf, Interface, Methods } from "./object-types.ts";
import { entriesOf, layOut, type Placed, type Table } from "./table.ts";

/** An interface at run time. */
export interface InterfaceType extends Interface {
  readonly table: Table;
  classFor(target: Target): HandleClass;
}

export const isInterface = (value: unknown): value is InterfaceType =>
  typeof (value as Partial<InterfaceType> | null)?.classFor === "function";

export class NativeObject extends NativeHandle {
  declare readonly [receiver]: Receiver;

  constructor(table: Table, address: bigint, origin: Origin, library: object | undefined) {
    const start = expectAddress(address);
    const bytes = memoryAt(start, 8);
    super(table.name, address, origin);
    const value = { table, loan: this[loan], library, bytes, at: offsetIn(bytes, start) };
    Object.defineProperty(this, receiver, { value });
  }
}

/**
 * What a family of interfaces, such as COM's, adds: methods that do more than call a slot, and a way to close objects.
 */
export interface Extension {
  /** Fields of the type. */
  readonly fields?: object;
  /** Methods to stand in the place of the table's, by key. `undefined` hides one. */
  methodsFor?(target: Target): Readonly<Record<string, Callable | undefined>>;
  closeFor?(target: Target): HandleClass["close"];
}

const namesOf = (table: Table | undefined): string[] => (table ? [table.name, ...namesOf(table.base)] : []);

function destructorOf(table: Table, target: Target): HandleClass["close"] {
  const entry = layOut(table, target).find(({ isDestructor }) => isDestructor);
  const calls = entry && new MethodCalls(entry, table.abi, target);
  // MSVC's virtual destructor takes a flag, and 1 makes it free the memory too.
  return calls && ((address, library) => calls.callAt(address, library, ...(entry.method?.args ? [1] : [])));
}

function classOf(table: Table, target: Target, extension: Extension): HandleClass {
  const { name, abi } = table;
  const Class = { [name]: class extends NativeObject {} }[name] as typeof NativeObject;
  const { prototype } = Class;
  // A method is prepared on first use: an interface may have hundreds, and they may name the interface itself.
  const lazily = (entry: Placed): PropertyDescriptor => ({
    configurable: true,
    get(): Callable {
      const value = new MethodCalls(entry, abi, target).asMethodOf(table);
      Object.defineProperty(prototype, entry.key, { value });
      return value;
    },
  });
  const special = extension.methodsFor?.(target) ?? {};
  for (const entry of layOut(table, target)) {
    if (!entry.method || entry.isDestructor) continue;
    if (!Object.hasOwn(special, entry.key)) Object.defineProperty(prototype, entry.key, lazily(entry));
    else if (special[entry.key]) Object.defineProperty(prototype, entry.key, { value: special[entry.key] });
  }
  Object.defineProperty(prototype, kinds, { value: namesOf(table) });
  return {
    make: (address, origin, library) => new Class(table, address, origin, library),
    close: extension.closeFor?.(target) ?? destructorOf(table, target),
  };
}

export function defineInterface<Result>(table: Table, extension: Extension): Result {
  const classes = cachedPerTarget((target: Target) => classOf(table, target, extension));
  const classFor = (target: Target): HandleClass => classes(target, target);
  const at = (address: bigint | null, options?: TargetOption): Handle => {
    try {
      return classFor(runnableTarget(options)).make(BigInt(expectAddress(address)), {}, undefined);
    } catch (error) {
      throw located(error, `${table.name}.at`);
    }
  };
  // For `verify`, which cannot import this package.
  const slotsFor = (target: Target): readonly Placed[] => layOut(table, target);
  const fields = { table, classFor, slotsFor, at, ...extension.fields };
  return define({ kind: "handle", name: table.name, close: undefined, invalid: undefined, ...fields });
}

export interface VtableOptions<Base> {
  /** The interface whose slots come first. Its objects' methods are this one's too. */
  readonly base?: Base;
  /**
   * `"c"` for a struct of function pointers, and `"c++"` for a class's virtual functions. The default is the base's.
   *
   * Microsoft's methods return every record through a pointer that follows `this`. `"c++"` follows that rule for a
   * library that MSVC built, and COM follows it on all of Windows.
   */
  readonly abi?: "c" | "c++";
  /** Releases the object at an address. The default is the base's, or the virtual destructor. */
  close?(address: bigint): unknown;
}

const vtableRules: Record<keyof VtableOptions<unknown>, Rule> = {
  base: ["an interface made by vtable", (value) => isInterface(value) && value.table.abi !== "com"],
  abi: ['"c" or "c++"', (value) => value === "c" || value === "c++"],
  close: rules.function,
};

/** The type of a pointer to an object whose first member points to a table of functions, which each take it first. */
export function vtable<const Name extends string, const M extends Methods, Base = unknown, BaseBody = unknown>(
  name: Name,
  methods: M,
  options: VtableOptions<Interface<Base, BaseBody>> = {},
): Interface<InstanceOf<Name, M> & Base, BodyOf<M> & BaseBody> {
  expectName(name, "vtable");
  expectOptions(options, vtableRules, name);
  const base = options.base as InterfaceType | undefined;
  const { close, abi = base?.table.abi } = options;
  // There is no default, since the wrong one works everywhere but on Windows.
  if (!abi) throw new TypeError(`${name}: say { abi: "c" } for a struct of function pointers, or "c++" for a class`);
  if (base && abi !== base.table.abi) throw new TypeError(`${name}: its abi must be that of its base, ${base.name}`);
  const table = { name, abi, base: base?.table, entries: entriesOf(name, abi, methods) };
  return defineInterface(table, {
    fields: { close },
    closeFor: (target) => (close ? (address) => close(address) : base?.classFor(target).close),
  });
}
