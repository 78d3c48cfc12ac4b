// Linux's loader, which needs help to give a library its own functions: see elf/rebind.ts.

import { linux } from "../system/linux.ts";
import type { ModuleHandle } from "../system/system.ts";
import { foreignArchitecture } from "./architecture.ts";
import { closeLibrary, loaderMessage, openLibrary } from "./dlfcn.ts";
import { addressInUse } from "./elf/address-in-use.ts";
import { openWithHook } from "./elf/before-constructors.ts";
import { isMusl, LoadedObjects } from "./elf/process.ts";
import { isReadOnly } from "./elf/protection.ts";
import { rebind } from "./elf/rebind.ts";
import type { Loader, LoadOptions } from "./loader.ts";
import { flagsFor, posixLoader } from "./posix-loader.ts";

/** Names that are opened often, and never need correcting. */
const cLibraries = /^lib[cm]\.so\.6$/;

function rebindLoaded(handle: ModuleHandle, { deep }: LoadOptions): string[] {
  const loaded = new LoadedObjects();
  const root = loaded.withHandle(handle);
  return root ? rebind(loaded, root, { hasRun: true, isLazy: true, hasOwnAllocator: deep === true }) : [];
}

function warnOfConstructors(path: string, names: readonly string[]): void {
  if (names.length === 0) return;
  process.emitWarning(
    `the library ${path} and this process both define ${[...new Set(names)].join(", ")}. The library ` +
      "now has its own, but its constructors ran with the process's: preventing that needs /proc and memfd_create",
  );
}

function openRebound(path: string, options: LoadOptions): ModuleHandle | string {
  const flags = flagsFor(options);
  const existing = openLibrary(path, flags | linux.constants.RTLD_NOLOAD);
  let isRebound = false;
  let failure: unknown;
  const hook = (stub: string): void => {
    try {
      const loaded = new LoadedObjects();
      const root = loaded.all.findLast((object) => object.path === stub);
      if (root)
        rebind(loaded, root, {
          hasRun: false,
          isLazy: options.allowUndefined === true,
          hasOwnAllocator: options.deep === true,
        });
      isRebound = root !== undefined;
    } catch (error) {
      failure = error;
    }
  };
  // The last of these also gives the reason for a failure, in terms of the library and not of the stub.
  const handle = existing || openWithHook(path, flags, hook) || openLibrary(path, flags);
  if (!handle) return loaderMessage();
  try {
    if (failure) throw failure;
    const late = isRebound ? [] : rebindLoaded(handle, options);
    if (!existing) warnOfConstructors(path, late);
    return handle;
  } catch (error) {
    closeLibrary(handle);
    return `it cannot be bound to its own symbols (deep: false loads it as it is): ${(error as Error).message}`;
  }
}

export const linuxLoader: Loader = {
  ...posixLoader,
  open(path, options) {
    // musl would load it, and run its constructors.
    if (path?.includes("/") && isMusl() && foreignArchitecture(path)) return "Exec format error";
    const isPlain = path === null || options.deep === false || cLibraries.test(path);
    return isPlain ? posixLoader.open(path, options) : openRebound(path, options);
  },
  isReadOnly,
  addressInUse: (symbol, { deep }) => addressInUse(symbol, deep === true),
};
