import type { dlopen, Library, Signatures } from "@offsetof/adapter-node";

/**
 * A `dlopen` that puts off its failure until the library is used. The commands read only a module's types, so one
 * that opens `kernel32.dll` as it loads can still be verified on Linux.
 */
export function patientDlopen(open: typeof dlopen): (...args: Parameters<typeof dlopen<Signatures>>) => Library {
  return (path, table, options) => {
    try {
      return open(path, table, options);
    } catch (error) {
      const fail = (): never => {
        throw error;
      };
      const close = (): void => {};
      const symbols = Object.fromEntries(Object.keys(table).map((name) => [name, fail]));
      const variables = {};
      for (const name of Object.keys(options?.variables ?? {}))
        Object.defineProperty(variables, name, { get: fail, set: fail });
      return { symbols, variables, addressOf: fail, close, [Symbol.dispose]: close };
    }
  };
}
