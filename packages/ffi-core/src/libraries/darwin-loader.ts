// macOS's loader. A library there names the library of each thing that it imports, so its symbols need no correction.
import { builtin } from "../on-demand.ts";
import type { Loader } from "./loader.ts";
import { isLoaded, posixLoader } from "./posix-loader.ts";
import { whyStale } from "./reloading.ts";

/**
 * /usr/lib has a libcrypto.dylib and a libssl.dylib that abort the process which loads them. dyld gets there from the
 * bare name, and also from any path with that name where it finds no file.
 */
function leadsToAbortingStub(path: string): boolean {
  if (!/^([^@].*\/)?lib(crypto|ssl)\.dylib$/.test(path)) return false;
  return !path.includes("/") || path.startsWith("/usr/lib/") || !builtin("node:fs").existsSync(path);
}

export const darwinLoader: Loader = {
  ...posixLoader,
  open(path, options) {
    if (path && leadsToAbortingStub(path))
      return "not tried, since macOS's own library of this name aborts the process: give a version, such as 3, or a file's path";
    return (path?.includes("/") && whyStale(path, () => isLoaded(path))) || posixLoader.open(path, options);
  },
};
