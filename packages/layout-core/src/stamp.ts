/** A base class that lets a derived one put private fields on an object that already exists. */
export const Stamp = function (this: unknown, object: object): object {
  return object;
} as unknown as new (
  object: object,
) => object;
