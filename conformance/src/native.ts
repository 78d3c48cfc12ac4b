// Finds and builds the C library under test.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSharedLibrary, type Compiler, libraryFileName } from "@offsetof/toolchain";

/** The folder of the `offsetof` package, from source, from dist/ or installed. */
export function packageRoot(): string {
  const here = dirname(fileURLToPath(import.meta.url));
  for (let folder = here; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, "native", "include", "native.h"))) return folder;
  }
  throw new Error(`the C sources in native/ are not above ${here}: install offsetof again`);
}

/** Where the library's headers are. */
export function nativeIncludeDir(): string {
  return join(packageRoot(), "native", "include");
}

/** Builds every C file of native/src into one library in `folder`, and gives its path. */
export function buildNative(compiler: Compiler, folder: string): string {
  const from = join(packageRoot(), "native", "src");
  const names = readdirSync(from).filter((name) => name.endsWith(".c"));
  return buildSharedLibrary(compiler, {
    sources: names.sort().map((name) => join(from, name)),
    includeDirs: [nativeIncludeDir()],
    // -O1 already relies on all that an ABI promises, and builds in less than half the time of -O2.
    flags: compiler.family === "msvc" ? [] : ["-O1"],
    output: join(folder, libraryFileName("native", compiler.target)),
  });
}
