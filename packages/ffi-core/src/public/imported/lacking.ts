// What stands for a constant or a macro on a target that lacks it. An export cannot throw as it is read.

/** A value that throws as soon as it is computed with, copied, passed to C or called. */
export function lacking(name: string, isFunction: boolean, error: () => unknown): unknown {
  const fail = (): never => {
    throw error();
  };
  if (isFunction) return fail;
  return Object.defineProperties(
    {},
    {
      [Symbol.toPrimitive]: { value: fail },
      [Symbol.toStringTag]: { get: fail },
      [name]: { get: fail, enumerable: true },
    },
  );
}
