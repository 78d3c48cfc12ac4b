// Runs JavaScript after the loader has bound a library's symbols and before its constructors use them. No loader has a
// hook there, so the library is loaded as the dependency of a stub whose own constructor comes first.
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import { cString, symbolIn, systemFunction } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { closeLibrary, openLibrary } from "../dlfcn.ts";
import { isMusl, programHandle } from "./process.ts";
import { stubLibrary } from "./stub.ts";

const memfdCreate = systemFunction("memfd_create", ["pointer", "u32"], "i32");
const write = systemFunction("write", ["i32", "pointer", "pointer"], "pointer");
const close = systemFunction("close", ["i32"], "i32");
const readlink = systemFunction("readlink", ["pointer", "pointer", "pointer"], "pointer");

/** The folder of this process's descriptors, or "". Not under /proc/self, which a debugger would take for its own. */
const descriptors = once((): string => {
  const id = new Uint8Array(new ArrayBuffer(32));
  const length = readlink(cString("/proc/self"), backend.addressOf(id), id.length);
  const canBeUsed = length > 0 && symbolIn(programHandle(), "memfd_create") !== 0;
  return canBeUsed ? `/proc/${String.fromCharCode(...id.subarray(0, length))}/fd/` : "";
});

let pending: (() => void) | undefined;
const entry = once(() => backend.entryTo(() => pending?.()));

/** Files that exist only in memory. */
class MemoryFiles {
  readonly #descriptors: number[] = [];

  /** The path of a new one, or "". */
  add(bytes: Uint8Array): string {
    const descriptor = memfdCreate(cString("offsetof"), /* MFD_CLOEXEC */ 1);
    if (descriptor < 0) return "";
    this.#descriptors.push(descriptor);
    return write(descriptor, backend.addressOf(bytes), bytes.length) === bytes.length ? descriptors() + descriptor : "";
  }

  close(): void {
    for (const descriptor of this.#descriptors) close(descriptor);
  }
}

/** musl runs constructors in the order of the dependencies, so there the first of them has ours. */
function stubFor(path: string, files: MemoryFiles): string {
  if (!isMusl()) return files.add(stubLibrary([path], entry()));
  const first = files.add(stubLibrary([], entry()));
  return first && files.add(stubLibrary([first, path], 0));
}

/**
 * `dlopen`, with `hook` run before any constructor and given the stub's path. It gives 0 if the library does not load,
 * or if the system has no `memfd_create` or no /proc. `hook` must not throw.
 */
export function openWithHook(path: string, flags: number, hook: (stub: string) => void): ModuleHandle {
  if (!descriptors()) return 0n;
  const files = new MemoryFiles();
  try {
    const stubPath = stubFor(path, files);
    pending = () => hook(stubPath);
    const stub = stubPath ? openLibrary(stubPath, flags) : 0n;
    if (!stub) return 0n;
    const handle = openLibrary(path, flags);
    closeLibrary(stub);
    return handle;
  } finally {
    pending = undefined;
    files.close();
  }
}
