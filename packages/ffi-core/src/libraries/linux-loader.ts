// Linux's loader, which needs help to give a library its own functions: see elf/rebind.ts.

import { linux } from "../system/linux.ts";
import type { ModuleHandle } from "../system/system.ts";
import { foreignArchitecture } from "./architecture.ts";
import { closeLibrary, loaderMessage, openLibrary } from "./dlfcn.ts";
import { addressInUse } from "./elf/address-in-use.ts";
import { openWithHook } from "./elf/before-constructors.ts";
import { damageIn } from "./elf/damage.ts";
import { definitionsThrough } from "./elf/definitions.ts";
import { plugInHooks } from "./elf/plug-ins.ts";
import { isMusl, LoadedObjects } from "./elf/process.ts";
import { isReadOnly } from "./elf/protection.ts";
import { closeUnlessExiting, noteOpened } from "./elf/quick-exit.ts";
import { rebind } from "./elf/rebind.ts";
import { replacedFileOf } from "./elf/replaced.ts";
import type { Loader, LoadOptions } from "./loader.ts";
import { flagsFor, posixLoader } from "./posix-loader.ts";
import { staleReason } from "./reloading.ts";

/** The C library is opened often, and needs none of the checks or corrections below. */
const cLibraries = /^lib[cm]\.so\.6$/;

const hookFor = plugInHooks((handle) => {
  try {
    rebindLoaded(handle, {});
  } catch (error) {
    process.emitWarning(`a library's plug-in cannot be bound to its own symbols: ${(error as Error).message}`);
  }
});

function rebindLoaded(handle: ModuleHandle, { deep }: LoadOptions): string[] {
  const loaded = new LoadedObjects();
  const root = loaded.withHandle(handle);
  return root ? rebind(loaded, root, { hasRun: true, isLazy: true, hasOwnAllocator: deep === true, hookFor }) : [];
}

function warnOfConstructors(path: string, names: readonly string[]): void {
  if (names.length === 0) return;
  process.emitWarning(
    `the library ${path} and this process both define ${[...new Set(names)].join(", ")}. The library ` +
      "now has its own, but its constructors ran with the process's: preventing that needs /proc and memfd_create",
  );
}

/** `existing` is the library's handle if it is loaded already, and otherwise 0. */
function openRebound(path: string, options: LoadOptions, existing: ModuleHandle): ModuleHandle | string {
  const flags = flagsFor(options);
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
          hookFor,
        });
      isRebound = root !== undefined;
    } catch (error) {
      failure = error;
    }
  };
  // If loading through the stub fails, the plain `dlopen` gives a reason that names the library and not the stub.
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

/** Refuses what the loader would crash on, or would silently get wrong. */
function openChecked(path: string, options: LoadOptions): ModuleHandle | string {
  // musl would load it, and run its constructors.
  if (path.includes("/") && isMusl() && foreignArchitecture(path)) return "Exec format error";
  const existing = openLibrary(path, flagsFor(options) | linux.constants.RTLD_NOLOAD);
  const replaced = existing ? replacedFileOf(existing) : undefined;
  if (replaced) {
    closeLibrary(existing);
    return staleReason(replaced);
  }
  const damage = existing ? undefined : damageIn(path);
  if (damage) return damage;
  return options.deep === false ? existing || posixLoader.open(path, options) : openRebound(path, options, existing);
}

export const linuxLoader: Loader = {
  ...posixLoader,
  open(path, options) {
    const isOfProcess = path === null || cLibraries.test(path);
    const outcome = isOfProcess ? posixLoader.open(path, options) : openChecked(path, options);
    if (typeof outcome === "bigint") noteOpened(isOfProcess ? 0n : outcome);
    return outcome;
  },
  close: closeUnlessExiting,
  definitionsThrough,
  isReadOnly,
  addressInUse: (symbol, { deep }) => addressInUse(symbol, deep === true),
};
