// The system's loader, called directly so that its own reasons reach the user.

import { backend } from "../backend.ts";
import { offsetIn, windowAt } from "../memory/windows.ts";
import { builtin } from "../on-demand.ts";
import { once } from "../once.ts";
import {
  hostTarget,
  isDarwin,
  isWindows,
  type ModuleHandle,
  systemAddress,
  systemFunction,
} from "../system/symbols.ts";
import { builtFor } from "./architecture.ts";
import { windowsLoader } from "./windows-loader.ts";

export interface Loader {
  /** A handle, or the reason why there is none. Null stands for the process itself. */
  open(path: string | null, isDeep: boolean): ModuleHandle | string;
  close(handle: ModuleHandle): void;
  /** Why the last symbol was not found. */
  whyMissing(): string;
}

const dlopen = once(() => backend.bind(systemAddress("dlopen"), ["pointer", "i32"], "i64"));
const dlclose = once(() => backend.bind(systemAddress("dlclose"), ["i64"], "i32"));
const dlerror = systemFunction("dlerror", [], "pointer");

/** It holds the path while the loader reads it. */
let name: Uint8Array | undefined;

/** With no codec: loading one may use the loader, which then frees its message. */
function textAt(address: number): string {
  const memory = windowAt(address);
  const start = offsetIn(memory, address);
  let length = 0;
  while (memory.getUint8(start + length) !== 0) length++;
  return new TextDecoder().decode(new Uint8Array(memory.buffer, start, length));
}

const posixLoader: Loader = {
  open(path, isDeep) {
    // Bound first: looking a symbol up clears the loader's message.
    dlerror();
    name = path === null ? undefined : new TextEncoder().encode(`${path}\0`);
    // RTLD_NOW, so that a symbol which the library lacks is an error here and not a crash later.
    const mode = 2 | (isDarwin ? /* RTLD_LOCAL */ 4 : isDeep ? /* RTLD_DEEPBIND */ 8 : 0);
    return BigInt(dlopen()(name ? backend.addressOf(name) : 0, mode) ?? 0) || this.whyMissing();
  },
  close: (handle) => void dlclose()(handle),
  whyMissing() {
    const message = dlerror();
    return message ? textAt(message) : "not found";
  },
};

export const loader = (): Loader => (isWindows ? windowsLoader : posixLoader);

function searched(): string {
  const variable = isWindows ? "PATH" : isDarwin ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH";
  const value = process.env[variable];
  return `a name without a slash is looked for in the system's folders and in ${variable} (${value || "not set"})`;
}

/** Loads the first of `paths` that can be loaded. */
export function load(paths: readonly (string | null)[], isDeep: boolean): { path: string; handle: ModuleHandle } {
  const failures: string[] = [];
  for (const path of paths) {
    const outcome = loader().open(path, isDeep);
    if (typeof outcome === "bigint") return { path: path ?? "of this process", handle: outcome };
    const isFile = path !== null && /[\\/]/.test(path);
    // glibc says "No such file or directory" of a file for another machine.
    const machine = isFile ? builtFor(path) : undefined;
    const isForeign = machine !== undefined && machine !== hostTarget().arch;
    const note = isForeign
      ? `; wrong architecture: it is built for ${machine}, and this process is ${hostTarget().arch}`
      : "";
    failures.push(`  ${isFile ? builtin("node:path").resolve(path) : path}: ${outcome}${note}`);
    if (!isFile && path === paths.findLast((other) => !/[\\/]/.test(other ?? ""))) failures.push(`  (${searched()})`);
  }
  throw new Error(`cannot load the library; tried:\n${failures.join("\n")}`);
}
