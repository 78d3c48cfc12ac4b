// Runs JavaScript after the loader has bound a library's symbols and before its constructors use them. No loader has a
// hook there, so the library is loaded as the dependency of a stub whose own constructor comes first.
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { closeLibrary, openLibrary } from "../dlfcn.ts";
import { descriptorFolder, MemoryFiles } from "./memory-files.ts";
import { isMusl } from "./process.ts";
import { stubLibrary } from "./stub.ts";

let pending: (() => void) | undefined;
const entry = once(() => backend.entryTo(() => pending?.()));

/**
 * musl ignores `DF_1_INITFIRST` and runs constructors in order of dependency, so there our hook is in a second stub,
 * listed first.
 */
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
  if (!descriptorFolder()) return 0n;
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
