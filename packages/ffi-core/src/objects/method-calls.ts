// Calling a method. The function is looked up in the object's table on every call, as C does, since objects of one
// interface have many tables and a table may be replaced.
import { canGenerate, lines, Source } from "@offsetof/layout-core/codec/generate/source";
import { Fault, located } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import type { Callable } from "../calls/c-function.ts";
import { bindFunction, bindShared } from "../calls/function.ts";
import type { LibraryState } from "../calls/library-state.ts";
import { expectArity } from "../calls/tied-counts.ts";
import type { Loan } from "../memory/loan.ts";
import { canBeFollowed, loadPointer, type Memory, offsetIn } from "../memory/memory.ts";
import type { Prepared } from "../signatures/prepared.ts";
import type { Method } from "./object-types.ts";
import { type Abi, type Placed, prepareMethod, type Table } from "./table.ts";

/** The key of an object's {@link Receiver}. */
export const receiver: unique symbol = Symbol("offsetof.receiver");

/** What a method needs to know of its `this`. */
export interface Receiver {
  readonly table: Table;
  readonly loan: Loan;
  readonly library: LibraryState | undefined;
  /** The object starts at `at` in `bytes`. */
  readonly bytes: Memory;
  readonly at: number;
}

/** The halves of a pointer, which an engine compares faster than the whole. */
interface Halves {
  readonly low: number;
  readonly high: number;
}

const halvesOf = (address: number): Halves => ({ low: address | 0, high: (address / 2 ** 32) | 0 });

/** A bound method, with the table that it was found in and the offset of its slot in `bytes`. */
interface Found {
  readonly table: Halves;
  readonly entry: Halves;
  readonly bytes: Memory;
  readonly at: number;
  readonly address: number;
  readonly library: LibraryState | undefined;
  readonly call: Callable;
}

/** Each method caches this many tables. If a program makes more, such as one for each object, the cache is cleared. */
const MOST_TABLES = 1024;

/** One slot of one interface, and the C functions that were found there. */
export class MethodCalls {
  /** The function that was found last, which generated code tries first. */
  last: Found | undefined;
  readonly #name: string;
  readonly #signature: Prepared;
  readonly #slot: number;
  readonly #method: Method;
  readonly #byTable = new Map<number, Found>();

  constructor({ name, slot, method = {} }: Placed, abi: Abi, target: Target) {
    this.#name = name;
    this.#signature = prepareMethod(method, name, abi, target);
    this.#slot = slot;
    this.#method = method;
  }

  /** Calls the method on an object that has no Handle. */
  callAt(object: bigint, from: object | undefined, ...args: unknown[]): unknown {
    try {
      const bytes = this.#signature.linker.space.snapshotAt(Number(object), 8);
      const library = from as LibraryState | undefined;
      return this.#functionOf({ bytes, at: offsetIn(bytes, Number(object)), library })(object, ...args);
    } catch (error) {
      throw located(error, this.#name);
    }
  }

  /** The method as JavaScript calls it on the objects of an interface. */
  asMethodOf(table: Table): Callable {
    const arity = this.#signature.arity - 1;
    const find = (self: unknown, count: number): Callable => {
      try {
        const object = (self as { [receiver]?: Receiver } | undefined)?.[receiver];
        if (object?.table !== table) throw new Fault(`expected to be called on a ${table.name}, got ${show(self)}`);
        if (object.loan.size === 0) throw new Fault(`use after close: this ${table.name} is closed`, Error);
        expectArity(this.#signature, count, 1);
        return this.#functionOf(object);
      } catch (error) {
        throw located(error, this.#name);
      }
    };
    function careful(this: unknown, ...args: unknown[]): unknown {
      return find(this, args.length)(this, ...args);
    }
    async function later(this: unknown, ...args: unknown[]): Promise<unknown> {
      return careful.apply(this, args);
    }
    const method = this.#method.async ? later : canGenerate() ? this.#generate(table, arity, careful) : careful;
    return Object.defineProperty(method, "name", { value: this.#name });
  }

  /** The bound function in the object's slot. Its first argument is the object. */
  #functionOf({ bytes, at, library }: Pick<Receiver, "bytes" | "at" | "library">): Callable {
    // If the library was unloaded, the vtable is invalid.
    library?.expectOpen();
    const table = loadPointer(bytes, at);
    const known = this.#byTable.get(table);
    const isSame = known && known.library === library && loadPointer(known.bytes, known.at) === known.address;
    this.last = isSame ? known : this.#bind(table, library);
    return this.last.call;
  }

  #bind(table: number, library: LibraryState | undefined): Found {
    if (!canBeFollowed(table)) throw new Fault("this is no such object: it does not start with a pointer to a table");
    const slot = table + this.#slot * 8;
    const bytes = this.#signature.linker.space.memoryAt(slot, 8);
    const at = offsetIn(bytes, slot);
    const address = loadPointer(bytes, at);
    if (!canBeFollowed(address)) throw new Fault(`this object has no function in slot ${this.#slot} of its table`);
    // Most interfaces have one implementing class, so the first function gets its own code. Later ones use shared code.
    const bind = this.last ? bindShared : bindFunction;
    const call = bind(this.#signature, { ...this.#method, name: this.#name, address, library });
    const found = { table: halvesOf(table), entry: halvesOf(address), bytes, at, address, library, call };
    if (this.#byTable.size === MOST_TABLES) this.#byTable.clear();
    this.#byTable.set(table, found);
    return found;
  }

  /** Code for each method, so that an engine sees one kind of object and one callee, and can compile that in. */
  #generate(table: Table, arity: number, careful: Callable): Callable {
    const source = new Source();
    const names = Array.from({ length: arity }, (_, nth) => `a${nth}`);
    const holds = (place: string, halves: string): string =>
      `${place}.bytes.getInt32(${place}.at, true) === ${halves}.low && ${place}.bytes.getInt32(${place}.at + 4, true) === ${halves}.high`;
    const tests = [
      `arguments.length === ${arity} && last !== undefined && object !== undefined`,
      `object.table === ${source.constant(table, "table")} && object.loan.size > 0`,
      "object.library === last.library && (last.library === undefined || last.library.isOpen)",
      holds("object", "last.table"),
      holds("last", "last.entry"),
    ];
    const body = lines([
      `return function (${names.join(", ")}) {`,
      `const object = this?.[${source.constant(receiver, "receiver")}], { last } = ${source.constant(this, "calls")};`,
      `if (!(${tests.join("\n  && ")})) return ${source.constant(careful, "careful")}.apply(this, arguments);`,
      "const { call } = last;",
      `return call(${["this", ...names].join(", ")});`,
      "};",
    ]);
    return source.compile(this.#name, body);
  }
}
