import type { Cell } from "./cell.ts";

/** The elements of a live array. */
export interface Elements {
  readonly cell: Cell;
  length(): number;
  get(index: number): unknown;
  /** A copy of an element's value, where `get` may give a live view. */
  copy(index: number): unknown;
  set(index: number, value: unknown): void;
  /** Sets the elements that `source` has: all of them, or none. */
  assign(source: object): void;
  refuse(reason: string): never;
}

/** The index that a key stands for, or -1. A regular expression would double the cost of a look-up. */
export function indexIn(key: string | symbol): number {
  if (typeof key !== "string" || key === "") return -1;
  let index = 0;
  for (let at = 0; at < key.length; at++) {
    const digit = key.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    index = index * 10 + digit;
  }
  return index;
}

const ELEMENTS = Symbol("elements");
type ArrayView = unknown[] & { readonly [ELEMENTS]: Elements };

/** The elements behind a live array, or undefined for any other object. */
export const elementsOf = (view: object): Elements | undefined => (view as Partial<ArrayView>)[ELEMENTS];

class ElementIterator implements IterableIterator<unknown> {
  readonly #elements: Elements;
  #index = 0;

  constructor(elements: Elements) {
    this.#elements = elements;
  }

  next(): IteratorResult<unknown> {
    const done = this.#index >= this.#elements.length();
    return { done, value: done ? undefined : this.#elements.get(this.#index++) } as IteratorResult<unknown>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

const mutators = ["sort", "reverse", "copyWithin", "splice", "push", "pop", "shift", "unshift"] as const;

/**
 * An Array's own method assigns one element at a time, so it would overwrite records that are still to be moved, or fail
 * half-way. This runs it on copies, and then writes what changed.
 */
const onCopies = (name: (typeof mutators)[number]) =>
  function (this: ArrayView, ...args: unknown[]): unknown {
    const elements = this[ELEMENTS];
    const before = Array.from({ length: elements.length() }, (_, index) => elements.copy(index));
    const after = [...before];
    const result = Reflect.apply(Array.prototype[name], after, args);
    if (after.length !== before.length)
      elements.refuse(`it has ${before.length} elements, and ${name} cannot make that ${after.length}`);
    for (const [index, value] of before.entries()) if (Object.is(value, after[index])) delete after[index];
    elements.assign(after);
    return result === after ? this : result;
  };

function elementAt(elements: Elements, given: number): unknown {
  const length = elements.length();
  const whole = Math.trunc(given) || 0;
  const index = whole < 0 ? whole + length : whole;
  return index >= 0 && index < length ? elements.get(index) : undefined;
}

/** Methods in place of an Array's own. */
const methods: Record<string | symbol, unknown> = Object.assign(Object.create(null), {
  ...Object.fromEntries(mutators.map((name) => [name, onCopies(name)])),
  // It reads nothing, since the old elements may hold pointers that lead nowhere.
  fill(this: ArrayView, value: unknown, start?: number, end?: number): unknown[] {
    this[ELEMENTS].assign(Array(this.length).fill(value, start, end));
    return this;
  },
  [Symbol.iterator](this: ArrayView): Iterator<unknown> {
    return new ElementIterator(this[ELEMENTS]);
  },
});

/**
 * An engine turns the index of `view[i]` into a string for the Proxy, which on V8 takes most of the time. So `at` and
 * iteration go straight to the elements.
 */
class Traps implements ProxyHandler<unknown[]> {
  readonly #elements: Elements;
  #at: ((index: number) => unknown) | undefined;

  constructor(elements: Elements) {
    this.#elements = elements;
  }

  get(shell: unknown[], key: string | symbol): unknown {
    const index = indexIn(key);
    if (index >= 0) return this.#holds(index) ? this.#elements.get(index) : undefined;
    if (key === "length") return this.#elements.length();
    if (key === "at") {
      this.#at ??= elementAt.bind(undefined, this.#elements);
      return this.#at;
    }
    return key === ELEMENTS ? this.#elements : (methods[key] ?? Reflect.get(shell, key));
  }

  set(_shell: unknown[], key: string | symbol, value: unknown): boolean {
    const elements = this.#elements;
    const index = indexIn(key);
    if (this.#holds(index)) elements.set(index, value);
    else if (key !== "length" || value !== elements.length())
      elements.refuse(`it has ${elements.length()} elements, so ${String(key)} cannot be set`);
    return true;
  }

  has(shell: unknown[], key: string | symbol): boolean {
    return this.#holds(indexIn(key)) || key in shell;
  }

  ownKeys(): string[] {
    return [...Array.from({ length: this.#elements.length() }, (_, index) => String(index)), "length"];
  }

  getOwnPropertyDescriptor(_shell: unknown[], key: string | symbol): PropertyDescriptor | undefined {
    if (key === "length") return { value: this.#elements.length(), writable: true };
    const index = indexIn(key);
    if (!this.#holds(index)) return undefined;
    return { value: this.#elements.get(index), writable: true, enumerable: true, configurable: true };
  }

  deleteProperty(): never {
    return this.#elements.refuse("an element cannot be deleted");
  }

  #holds(index: number): boolean {
    return index >= 0 && index < this.#elements.length();
  }
}

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** An array whose elements are looked up on each access, so that none outlives its memory. */
export function arrayView(elements: Elements): unknown[] {
  const shell = Object.defineProperty([], INSPECT, { configurable: true, value: () => [...view] });
  const view: unknown[] = new Proxy<unknown[]>(shell, new Traps(elements));
  return view;
}
