/** An engine keeps an object with up to about so many getters in a form whose getters it inlines. */
const FEW = 100;

/** An object whose properties are each made when they are first read, so that unused functions cost nothing. */
export function symbolTable(names: readonly string[], make: (index: number) => unknown): object {
  const isLarge = names.length > FEW;
  // One without a prototype starts as a hash table, to which adding is cheap.
  const table = isLarge ? Object.create(null) : {};
  names.forEach((name, index) => {
    let made: unknown;
    const get = (): unknown => {
      if (made !== undefined) return made;
      made = make(index);
      if (isLarge) Reflect.defineProperty(table, name, { value: made });
      return made;
    };
    Object.defineProperty(table, name, { enumerable: true, configurable: true, get });
  });
  return Object.setPrototypeOf(table, Object.prototype);
}
