/** Engines inline the getters of an object that has up to about this many. A larger one is a hash table. */
const FEW = 100;

/** An object whose properties are each made when they are first read, so that unused functions cost nothing. */
export function symbolTable(names: readonly string[], make: (index: number) => unknown): object {
  const isLarge = names.length > FEW;
  // An object without a prototype starts as a hash table, to which adding is cheap.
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
