import type { System } from "./system.ts";

/** Windows, with the Universal C Runtime. */
export const windows: System = {
  symbolFinder: { name: "GetProcAddress", homes: () => ["kernel32.dll"] },
  errnoFunction: "_errno",
  cLibrary: "ucrtbase.dll",
  searchVariable: "PATH",
  // libtool and Meson put the version after a hyphen. Most other DLLs have none in their name.
  fileNames: (name, version) => [
    ...(version === undefined ? [] : [`${name}-${version}.dll`, `lib${name}-${version}.dll`]),
    `${name}.dll`,
    `lib${name}.dll`,
  ],
};
