// Windows' loader. Its reasons come from `GetLastError()`, which only a call of our own can capture.
import { c } from "@offsetof/layout-core";
import type { Type } from "@offsetof/layout-core/types/model";
import { callSync } from "../calls/careful.ts";
import { thread } from "../calls/thread-state.ts";
import { linkerFor } from "../linkers/native.ts";
import { builtin } from "../on-demand.ts";
import { once } from "../once.ts";
import { prepare } from "../signatures/prepared.ts";
import { prototypeOf, type SystemName, type SystemType } from "../system/prototypes.ts";
import { hostTarget, systemAddress } from "../system/symbols.ts";
import { windows } from "../system/windows.ts";
import { pagesAt } from "../system/windows-pages.ts";
import type { Definition, Loader } from "./loader.ts";
import { whyStale } from "./reloading.ts";

const { constants } = windows;

const types: Record<SystemType | "void", Type> = {
  ...{ pointer: c.address, handle: c.address, thread: c.address, size: c.size_t, long: c.i64 },
  ...{ int: c.int, uint: c.u32, byte: c.u8, void: c.void },
};

/** Binds a function that reports through `GetLastError()`. It leaves `lastError()` as the user's last call set it. */
function capturing(name: SystemName): () => (...args: unknown[]) => { value: unknown; error: number } {
  return once(() => {
    const [returns, ...args] = prototypeOf(name).map((type) => types[type]);
    const signature = prepare({ args, returns: returns as Type }, linkerFor(hostTarget()));
    const callee = { name, address: systemAddress(name), win32Error: true };
    return (...args) => {
      const { lastError } = thread;
      const outcome = { value: callSync(signature, callee, args), error: thread.lastError };
      thread.lastError = lastError;
      return outcome;
    };
  });
}

const loadLibrary = capturing("LoadLibraryExW");
const moduleHandle = capturing("GetModuleHandleW");
const freeLibrary = capturing("FreeLibrary");
const formatMessage = capturing("FormatMessageW");

const wide = (text: string): Uint8Array => Buffer.from(`${text}\0`, "utf16le");

/** Windows' own words for an error code, or "" if it has none. */
export function windowsText(code: number): string {
  const flags = constants.FORMAT_MESSAGE_FROM_SYSTEM | constants.FORMAT_MESSAGE_IGNORE_INSERTS;
  const text = Buffer.alloc(2048);
  const units = formatMessage()(flags, null, code, 0, text, text.length / 2, null).value as number;
  return text.toString("utf16le", 0, units * 2).trim();
}

const windowsMessage = (code: number): string => `${windowsText(code)} (error ${code})`;

/** Unless a program opts out, Windows takes a path of `MAX_PATH` or more only in its `\\?\` form. */
function fullPath(path: string): string {
  const { resolve, toNamespacedPath } = builtin("node:path");
  const full = resolve(path);
  return full.length < constants.MAX_PATH ? full : toNamespacedPath(full);
}

function isReadOnly(address: number): boolean {
  const protection = pagesAt(address)?.protection;
  return protection === constants.PAGE_READONLY || protection === constants.PAGE_EXECUTE_READ;
}

/** A DLL does not say what its exports are, but a page that cannot be run holds no function. */
function definitionAt(address: number): Definition | undefined {
  const { PAGE_READONLY, PAGE_READWRITE, PAGE_WRITECOPY } = constants;
  const isData = [PAGE_READONLY, PAGE_READWRITE, PAGE_WRITECOPY].includes(pagesAt(address)?.protection ?? 0);
  return isData ? { kind: "variable", size: 0 } : undefined;
}

/** A DLL names the DLL of each thing that it imports, so no option has a meaning here. */
export const windowsLoader: Loader = {
  open(path) {
    const isFile = path !== null && /[\\/]/.test(path);
    // With this flag, a DLL's dependencies are looked for beside it.
    const flags = isFile ? constants.LOAD_WITH_ALTERED_SEARCH_PATH : 0;
    const name = path === null ? null : wide(isFile ? fullPath(path) : path);
    const stale = isFile && whyStale(fullPath(path), () => moduleHandle()(name).value !== null);
    if (stale) return stale;
    const { value, error } = name ? loadLibrary()(name, null, flags) : moduleHandle()(null);
    if (value) return value as bigint;
    const isDependency = error === constants.ERROR_MOD_NOT_FOUND && isFile && builtin("node:fs").existsSync(path);
    return windowsMessage(error) + (isDependency ? "; the file is there, so a DLL that it needs is missing" : "");
  },
  isReadOnly,
  definitionsThrough: () => (_name, address) => definitionAt(address),
  close: (handle) => void freeLibrary()(handle),
  whyMissing: () => windowsMessage(constants.ERROR_PROC_NOT_FOUND),
};
