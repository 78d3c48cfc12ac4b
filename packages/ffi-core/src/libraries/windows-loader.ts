// Windows' loader. Its reasons come from `GetLastError()`, which only a call of our own can capture.
import { c } from "@offsetof/layout-core";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { callSync } from "../calls/careful.ts";
import { thread } from "../calls/thread-state.ts";
import { linkerFor } from "../linkers/native.ts";
import { builtin } from "../on-demand.ts";
import { once } from "../once.ts";
import { prepare } from "../signatures/prepared.ts";
import { hostTarget, systemAddress } from "../system/symbols.ts";
import type { Loader } from "./loader.ts";

/** One of the Windows loader's functions. It leaves `lastError()` as the user's last call set it. */
function loaderFunction(
  name: string,
  prototype: Prototype,
): () => (...args: unknown[]) => { value: unknown; error: number } {
  return once(() => {
    const signature = prepare(prototype, linkerFor(hostTarget()));
    const callee = { name, address: systemAddress(name), win32Error: true };
    return (...args) => {
      const { lastError } = thread;
      const outcome = { value: callSync(signature, callee, args), error: thread.lastError };
      thread.lastError = lastError;
      return outcome;
    };
  });
}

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

/** Unless a program opts out, Windows takes a path of this length only in its `\\?\` form. */
const MAX_PATH = 260;

function fullPath(path: string): string {
  const { resolve, toNamespacedPath } = builtin("node:path");
  const full = resolve(path);
  return full.length < MAX_PATH ? full : toNamespacedPath(full);
}

const virtualQuery = loaderFunction("VirtualQuery", { args: [c.uintptr_t, c.address, c.size_t], returns: c.size_t });

function isReadOnly(address: number): boolean {
  // A MEMORY_BASIC_INFORMATION.
  const region = new Uint32Array(12);
  const protection = virtualQuery()(address, region, region.byteLength).value ? region[/* Protect */ 9] : 0;
  return protection === /* PAGE_READONLY */ 2 || protection === /* PAGE_EXECUTE_READ */ 0x20;
}

/** A DLL names the DLL of each thing that it imports, so no option has a meaning here. */
export const windowsLoader: Loader = {
  open(path) {
    const isFile = path !== null && /[\\/]/.test(path);
    // With LOAD_WITH_ALTERED_SEARCH_PATH, a DLL's dependencies are looked for beside it.
    const { value, error } =
      path === null ? moduleHandle()(null) : loadLibrary()(isFile ? fullPath(path) : path, null, isFile ? 8 : 0);
    if (value) return value as bigint;
    const isDependency = error === 126 && isFile && builtin("node:fs").existsSync(path);
    return windowsMessage(error) + (isDependency ? "; the file is there, so a DLL that it needs is missing" : "");
  },
  isReadOnly,
  close: (handle) => void freeLibrary()(handle),
  whyMissing: () => windowsMessage(/* ERROR_PROC_NOT_FOUND */ 127),
};
