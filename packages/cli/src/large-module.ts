// A short way for large modules. Babel, which jiti uses, takes twenty seconds over the one imported from windows.h.
import { dirname } from "node:path";
import { compileFunction } from "node:vm";

const leastLength = 100_000;

/**
 * A function that runs a large module and gives its exports, if it imports nothing but `modules`. For any other,
 * and for one that does not parse, undefined: the usual loader then has its turn, and words the errors.
 */
export async function compileLargeModule(
  source: string,
  filename: string,
  modules: Readonly<Record<string, unknown>>,
): Promise<(() => unknown) | undefined> {
  if (source.length < leastLength) return undefined;
  const { transform } = await import("sucrase");
  try {
    const { code } = transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true });
    const needed = Array.from(code.matchAll(/\brequire(?:\(["']([^"']*)["']\)|[(.])/g), ([, name = ""]) => name);
    if (!needed.every((name) => Object.hasOwn(modules, name))) return undefined;
    const run = compileFunction(code, ["module", "exports", "require", "__filename", "__dirname"], { filename });
    return () => {
      const module = { exports: {} };
      run(module, module.exports, (name: string) => modules[name], filename, dirname(filename));
      return module.exports;
    };
  } catch {
    return undefined;
  }
}
