// Calling a method. The function is looked up in the object's table on every call, as C does, since objects of one
// interface have many tables and a table may be replaced.
import { canGenerate, Source } from "@offsetof/layout-core/codec/generate/source";
import { Fault, located } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { Callable } from "../calls/c-function.ts";
import { bindFunction, bindShared } from "../calls/function.ts";
import type { LibraryState } from "../calls/library-state.ts";
import { type AddressSpace, canBeFollowed, loadPointer, offsetIn } from "../memory/memory.ts";
import type { Prepared } from "../signatures/prepared.ts";
import type { Method } from "./object-types.ts";
import { type Abi, type Placed, prepareMethod } from "./table.ts";

interface Bound {
  readonly address: number;
  readonly library: LibraryState | undefined;
  readonly call: Callable;
}

function pointerAt(space: AddressSpace, address: number): number {
  const bytes = space.snapshotAt(address, 8);
  return loadPointer(bytes, offsetIn(bytes, address));
}

/** One slot of one interface, and the C functions that were found there. */
export class MethodCalls {
  readonly name: string;
  readonly signature: Prepared;
  readonly #slot: number;
  readonly #method: Method;
  readonly #bound = new Map<number, Bound>();
  #last: Bound | undefined;

  constructor({ name, slot, method = {} }: Placed, abi: Abi, target: Target) {
    this.name = name;
    this.signature = prepareMethod(method, name, abi, target);
    this.#slot = slot;
    this.#method = method;
  }

  /** The function of the object at an address. It takes the object first. Throws a `Fault`. */
  functionOf(object: number, library: LibraryState | undefined): Callable {
    const { space } = this.signature.linker;
    // Its table went with its library.
    library?.expectOpen();
    const table = pointerAt(space, object);
    if (!canBeFollowed(table)) throw new Fault("this is no such object: it does not start with a pointer to a table");
    const address = pointerAt(space, table + this.#slot * 8);
    const last = this.#last;
    return last?.address === address && last.library === library ? last.call : this.#bind(address, library);
  }

  /** Calls it for an object that has no Handle. */
  callAt(object: bigint, library: object | undefined, ...args: unknown[]): unknown {
    try {
      return this.functionOf(Number(object), library as LibraryState | undefined)(object, ...args);
    } catch (error) {
      throw located(error, this.name);
    }
  }

  /** The method as JavaScript calls it. `find` gives {@link functionOf} for a `this`, or throws a `Fault`. */
  asMethod(find: (self: unknown, calls: MethodCalls) => Callable): Callable {
    const { name } = this;
    const arity = this.signature.arity - 1;
    const found = (self: unknown, count: number): Callable => {
      try {
        if (count !== arity) throw new Fault(`expected ${arity} argument${arity === 1 ? "" : "s"}, got ${count}`);
        return find(self, this);
      } catch (error) {
        throw located(error, name);
      }
    };
    function careful(this: unknown, ...args: unknown[]): unknown {
      return found(this, args.length)(this, ...args);
    }
    async function later(this: unknown, ...args: unknown[]): Promise<unknown> {
      return careful.apply(this, args);
    }
    const method = this.#method.async ? later : canGenerate() ? generateMethod(name, arity, found) : careful;
    return Object.defineProperty(method, "name", { value: name });
  }

  #bind(address: number, library: LibraryState | undefined): Callable {
    if (!canBeFollowed(address)) throw new Fault(`this object has no function in slot ${this.#slot} of its table`);
    let bound = this.#bound.get(address);
    if (!bound || bound.library !== library) {
      const { name, signature } = this;
      // Most interfaces have one class behind them, which gets code of its own. Any others share theirs.
      const bind = this.#bound.size === 0 ? bindFunction : bindShared;
      const call = bind(signature, { ...this.#method, name, address, library });
      bound = { address, library, call };
      this.#bound.set(address, bound);
    }
    this.#last = bound;
    return bound.call;
  }
}

/** Code for each method, so that an engine sees one callee at the call and can compile it in. */
function generateMethod(name: string, arity: number, found: (self: unknown, count: number) => Callable): Callable {
  const source = new Source();
  const names = Array.from({ length: arity }, (_, nth) => `a${nth}`);
  const call = `${source.constant(found, "found")}(this, arguments.length)(${["this", ...names].join(", ")})`;
  return source.compile(name, `return function (${names.join(", ")}) { return ${call}; };`);
}
