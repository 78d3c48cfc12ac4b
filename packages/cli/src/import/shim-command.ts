import { basename, dirname, join } from "node:path";
import type { ImportOptions } from "@offsetof/bindgen";
import { targetOf } from "@offsetof/layout-core";
import { libraryFileName, sharedFlags } from "@offsetof/toolchain/compile";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";

function quoted(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The lines that tell how to build a shim into a library. */
export function shimAdvice(shim: string, { target: name, includeDirs = [], pkgConfig = [] }: ImportOptions): string {
  const target = targetOf(name);
  const packages = [pkgConfig].flat();
  const library = join(dirname(shim), libraryFileName(basename(shim).replace(/\.c$/i, ""), target));
  const path = (file: string): string => (file.startsWith("-") ? `./${file}` : file);
  const words = [
    ...[target.os === "windows" ? "clang" : "cc", "-O2", ...sharedFlags({ target, family: "clang" })],
    ...["-o", path(library), path(shim), ...includeDirs.map((folder) => `-I${folder}`)],
    ...pkgConfigFlags(packages, ["--cflags", "--libs"]),
  ];
  const linking = packages.length > 0 ? "" : ", adding the library's own -l flag if its inline functions call it";
  return `Build the shim with this command${linking}:\n  ${words.map(quoted).join(" ")}`;
}
