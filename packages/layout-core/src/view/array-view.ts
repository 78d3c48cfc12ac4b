/** The elements of a live array. */
export interface Elements {
  length(): number;
  get(index: number): unknown;
  /** An element's value, which is no view. */
  copy(index: number): unknown;
  set(index: number, value: unknown): void;
  refuse(reason: string): never;
}

/** The index that a key stands for. A regular expression would double the cost of a look-up. */
function indexIn(key: string | symbol): number | undefined {
  if (typeof key !== "string" || key === "") return undefined;
  let index = 0;
  for (let at = 0; at < key.length; at++) {
    const digit = key.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return undefined;
    index = index * 10 + digit;
  }
  return index;
}

/** An array whose elements are looked up on each access, so that none outlives its memory. */
export function arrayView(elements: Elements): unknown[] {
  const holds = (index: number | undefined): index is number => index !== undefined && index < elements.length();
  const shell: unknown[] = [];
  // These move elements by assigning one to another, which for views would overwrite what is still to be moved.
  for (const name of ["sort", "reverse", "copyWithin"] as const) {
    const value = (...args: unknown[]): unknown[] => {
      const copies = Array.from({ length: elements.length() }, (_, index) => elements.copy(index));
      return Object.assign(view, Reflect.apply(Array.prototype[name], copies, args));
    };
    Object.defineProperty(shell, name, { configurable: true, value });
  }
  const view: unknown[] = new Proxy(shell, {
    get(_, key) {
      if (key === "length") return elements.length();
      const index = indexIn(key);
      return holds(index) ? elements.get(index) : Reflect.get(shell, key);
    },
    set(_, key, value) {
      const index = indexIn(key);
      if (holds(index)) elements.set(index, value);
      else if (key !== "length" || value !== elements.length()) {
        elements.refuse(`it has ${elements.length()} elements, so ${String(key)} cannot be set`);
      }
      return true;
    },
    has: (_, key) => holds(indexIn(key)) || key in shell,
    ownKeys: () => [...Array.from({ length: elements.length() }, (_, index) => String(index)), "length"],
    getOwnPropertyDescriptor(_, key) {
      if (key === "length") return { value: elements.length(), writable: true };
      const index = indexIn(key);
      return holds(index)
        ? { value: elements.get(index), writable: true, enumerable: true, configurable: true }
        : undefined;
    },
    deleteProperty: () => elements.refuse("an element cannot be deleted"),
  });
  Object.defineProperty(shell, Symbol.for("nodejs.util.inspect.custom"), {
    configurable: true,
    value: () => [...view],
  });
  return view;
}
