// Where a module lies in its package, so that it can find a library after `tsc` or a bundler has moved it.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { ImportOptions } from "@offsetof/bindgen";

/** The root is the nearest package that has a name, or else the working folder. */
export function originOf(folder: string): NonNullable<ImportOptions["origin"]> {
  const from = (root: string): string => relative(root, folder).replaceAll("\\", "/") || ".";
  const roots = new Set([resolve(folder)]);
  for (const root of roots) {
    const manifest = join(root, "package.json");
    const name = existsSync(manifest) && JSON.parse(new TextDecoder().decode(readFileSync(manifest))).name;
    if (name) return { folder: from(root), package: name };
    roots.add(dirname(root));
  }
  return { folder: from(".") };
}
