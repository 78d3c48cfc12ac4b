// Finds the installed libclang.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { llvmFolders, llvmHint } from "@offsetof/toolchain/visual-studio";

const libraryName = /^libclang(?:-[\d.]+)?\.(?:so(?:\.[\d.]+)?|dylib|dll)$/;

function entriesOf(folder: string, pattern: RegExp): string[] {
  try {
    const names = readdirSync(folder).filter((name) => pattern.test(name));
    return names.sort((a, b) => b.localeCompare(a, "en", { numeric: true })).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function usualFolders(): string[] {
  const bins = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  if (process.platform === "win32") return [...bins, ...llvmFolders()];
  const trees = ["/usr/lib", "/usr/lib64", "/opt/homebrew/opt", "/usr/local/opt"].flatMap((it) =>
    entriesOf(it, /^llvm/),
  );
  return [
    ...trees.flatMap((tree) => [join(tree, "lib"), join(tree, "lib64")]),
    ...(process.env.LD_LIBRARY_PATH ?? "").split(delimiter).filter(Boolean),
    ...["/usr/lib64", "/usr/lib", "/usr/local/lib", ...entriesOf("/usr/lib", /-linux-/)],
    ...bins.map((bin) => join(bin, "../lib")),
    "/Library/Developer/CommandLineTools/usr/lib",
    "/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
  ];
}

/** What to install, as the end of a sentence. */
export function libclangHint(): string {
  if (process.platform === "darwin") return 'install the command line tools with "xcode-select --install"';
  if (process.platform === "win32") return llvmHint;
  return 'install it ("apt install libclang-dev", "dnf install clang-libs" or "apk add clang-dev")';
}

/** The files to try, best first. `override` or `LIBCLANG_PATH` names a file or its folder, and then no other is tried. */
export function locateLibclang(override?: string): string[] {
  const given = override ?? process.env.LIBCLANG_PATH;
  if (!given) return usualFolders().flatMap((folder) => entriesOf(folder, libraryName));
  const found = statSync(given, { throwIfNoEntry: false })?.isFile() ? [given] : entriesOf(given, libraryName);
  if (found.length > 0) return found.map((path) => resolve(path));
  const source = override === undefined ? "LIBCLANG_PATH" : "--libclang";
  throw new Error(`there is no libclang at ${JSON.stringify(given)} (${source}): mend that, or ${libclangHint()}`);
}

/** The folder with clang's own `include/stddef.h`. A libclang that is loaded by path often misses it. */
export function resourceFolder(library: string, major: string): string | undefined {
  const homes = [dirname(library), dirname(realpathSync(library)), join(dirname(library), "../lib"), "/usr/lib"];
  return homes
    .flatMap((home) => entriesOf(join(home, "clang"), RegExp(`^${major}(?:\\.|$)`)))
    .find((folder) => existsSync(join(folder, "include/stddef.h")));
}
