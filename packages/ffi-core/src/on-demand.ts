// Loads other modules in the middle of a call, since each takes longer to load than a thousand functions take to bind.
// Every `require` here names its module in plain text, because that is the only form that all bundlers follow.
import { once } from "./once.ts";

const builtins = {
  "node:async_hooks": (): typeof import("node:async_hooks") => require("node:async_hooks"),
  "node:fs": (): typeof import("node:fs") => require("node:fs"),
  "node:module": (): typeof import("node:module") => require("node:module"),
  "node:net": (): typeof import("node:net") => require("node:net"),
  "node:os": (): typeof import("node:os") => require("node:os"),
  "node:path": (): typeof import("node:path") => require("node:path"),
  "node:url": (): typeof import("node:url") => require("node:url"),
  "node:worker_threads": (): typeof import("node:worker_threads") => require("node:worker_threads"),
};

/** A module of the runtime's. `getBuiltinModule`, new in Node 20.16, also works in a bundle that has no `require`. */
export function builtin<Name extends keyof typeof builtins>(name: Name): ReturnType<(typeof builtins)[Name]> {
  return (process.getBuiltinModule?.(name) ?? builtins[name]()) as ReturnType<(typeof builtins)[Name]>;
}

/** The package as the running script, or else the running executable, would find it. */
function besideProgram(name: string): unknown {
  for (const program of [process.argv[1], process.execPath]) {
    let load: () => unknown;
    try {
      const { realpathSync } = builtin("node:fs");
      const requireThere = builtin("node:module").createRequire(realpathSync(program as string));
      const file = requireThere.resolve(name);
      load = () => requireThere(file);
    } catch {
      continue;
    }
    return load();
  }
  return undefined;
}

/** What `require` throws in an ES module that a bundler made, and in a Node single executable. */
const cannotRequire = /Dynamic require of|require is not defined|No such built-in module/;

/** A package that we depend on. Where the program has no `require` that loads packages, it is sought beside the program. */
export function dependency<Module>(name: string, load: () => Module): Module {
  try {
    return load();
  } catch (cause) {
    if (!cannotRequire.test(String(cause))) throw cause;
    const found = besideProgram(name);
    if (found) return found as Module;
    throw new Error(`offsetof needs the package ${name}: install it in a node_modules beside the bundled program`, {
      cause,
    });
  }
}

/** The tables of legacy code pages. */
export const iconvLite = once((): typeof import("iconv-lite") => dependency("iconv-lite", () => require("iconv-lite")));

/** False if Deno would have to ask the user for a permission. */
export function isPermitted(permission: { name: "env"; variable: string } | { name: "read"; path: string }): boolean {
  return (Reflect.get(globalThis, "Deno")?.permissions.querySync(permission).state ?? "granted") === "granted";
}

/** A variable of the environment. On Deno it is read only if that was permitted. */
export const environmentVariable = (name: string): string | undefined =>
  isPermitted({ name: "env", variable: name }) ? process.env[name] : undefined;
