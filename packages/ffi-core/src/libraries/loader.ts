// The system's loader, called directly so that its own reasons reach the user.

import { c } from "@offsetof/layout-core";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { backend } from "../backend.ts";
import { callSync } from "../calls/careful.ts";
import { prepare } from "../calls/prepared.ts";
import { thread } from "../calls/thread-state.ts";
import { read } from "../memory/access.ts";
import { builtin } from "../on-demand.ts";
import { once } from "../once.ts";
import { hostTarget, isDarwin, isWindows, systemAddress, systemFunction } from "../system/symbols.ts";
import { builtFor } from "./architecture.ts";

/** One of the Windows loader's functions. It leaves `lastError()` as the user's last call set it. */
function loaderFunction(
  name: string,
  prototype: Prototype,
): () => (...args: unknown[]) => { value: unknown; error: number } {
  return once(() => {
    const signature = prepare(prototype, hostTarget());
    const callee = { name, address: systemAddress(name), win32Error: true };
    return (...args) => {
      const { lastError } = thread;
      const outcome = { value: callSync(signature, callee, args), error: thread.lastError };
      thread.lastError = lastError;
      return outcome;
    };
  });
}

const resolve = (path: string): string => builtin("node:path").resolve(path);

export interface Loader {
  /** A handle, or the reason why there is none. Null stands for the process itself. */
  open(path: string | null, isDeep: boolean): number | string;
  close(handle: number): void;
  /** Why the last symbol was not found. */
  whyMissing(): string;
}

const dlopen = systemFunction("dlopen", ["pointer", "i32"], "pointer");
const dlclose = systemFunction("dlclose", ["pointer"], "i32");
const dlerror = systemFunction("dlerror", [], "pointer");

/** It holds the path while the loader reads it. */
let name: Uint8Array | undefined;

const posixLoader: Loader = {
  open(path, isDeep) {
    // Bound first: looking a symbol up clears the loader's message.
    dlerror();
    name = path === null ? undefined : new TextEncoder().encode(`${path}\0`);
    // RTLD_NOW, so that a symbol which the library lacks is an error here and not a crash later.
    const mode = 2 | (isDarwin ? /* RTLD_LOCAL */ 4 : isDeep ? /* RTLD_DEEPBIND */ 8 : 0);
    return dlopen(name ? backend.addressOf(name) : 0, mode) || this.whyMissing();
  },
  close: (handle) => void dlclose(handle),
  whyMissing() {
    const message = dlerror();
    return message ? read(c.chars(), BigInt(message)) : "not found";
  },
};

const loadLibrary = loaderFunction("LoadLibraryExW", { args: [c.string16, c.address, c.u32], returns: c.address });
const moduleHandle = loaderFunction("GetModuleHandleW", { args: [c.string16], returns: c.address });
const freeLibrary = loaderFunction("FreeLibrary", { args: [c.uintptr_t], returns: c.int });
const formatMessage = loaderFunction("FormatMessageW", {
  args: [c.u32, c.address, c.u32, c.u32, c.out(c.chars({ arg: 5 }, "utf16")), c.u32, c.address],
  returns: c.u32,
});

/** Windows' own words for an error code, or "" if it has none. */
export function windowsText(code: number): string {
  const text = { value: "" };
  formatMessage()(/* from the system, without inserts */ 0x1200, null, code, 0, text, 1024, null);
  return text.value.trim();
}

const windowsMessage = (code: number): string => `${windowsText(code)} (error ${code})`;

const windowsLoader: Loader = {
  open(path) {
    const isFile = path !== null && /[\\/]/.test(path);
    // With LOAD_WITH_ALTERED_SEARCH_PATH, a DLL's dependencies are looked for beside it.
    const { value, error } =
      path === null ? moduleHandle()(null) : loadLibrary()(isFile ? resolve(path) : path, null, isFile ? 8 : 0);
    if (value) return Number(value);
    const isDependency = error === 126 && isFile && builtin("node:fs").existsSync(path);
    return windowsMessage(error) + (isDependency ? "; the file is there, so a DLL that it needs is missing" : "");
  },
  close: (handle) => void freeLibrary()(handle),
  whyMissing: () => windowsMessage(/* ERROR_PROC_NOT_FOUND */ 127),
};

export const loader: Loader = isWindows ? windowsLoader : posixLoader;

function searched(): string {
  const variable = isWindows ? "PATH" : isDarwin ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH";
  const value = process.env[variable];
  return `a name without a slash is looked for in the system's folders and in ${variable} (${value || "not set"})`;
}

/** Loads the first of `paths` that can be loaded. */
export function load(paths: readonly (string | null)[], isDeep: boolean): { path: string; handle: number } {
  const failures: string[] = [];
  for (const path of paths) {
    const outcome = loader.open(path, isDeep);
    if (typeof outcome === "number") return { path: path ?? "of this process", handle: outcome };
    const isFile = path !== null && /[\\/]/.test(path);
    // glibc says "No such file or directory" of a file for another machine.
    const machine = isFile ? builtFor(path) : undefined;
    const isForeign = machine !== undefined && machine !== hostTarget().arch;
    const note = isForeign
      ? `; wrong architecture: it is built for ${machine}, and this process is ${hostTarget().arch}`
      : "";
    failures.push(`  ${isFile ? resolve(path) : path}: ${outcome}${note}`);
    if (!isFile && path === paths.findLast((other) => !/[\\/]/.test(other ?? ""))) failures.push(`  (${searched()})`);
  }
  throw new Error(`cannot load the library; tried:\n${failures.join("\n")}`);
}
