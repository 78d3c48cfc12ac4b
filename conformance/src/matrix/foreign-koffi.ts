// koffi looks for its native module next to itself. So that the checkout's node_modules stays as npm made it, a Node
// of another platform, or with another release of koffi, runs a copy of dist/ that stands beside a koffi of its own.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cachedFolder, download, type Workshop } from "./downloads.ts";

/** The version of a package in the checkout's node_modules. */
export function installedVersion(name: string, { root }: Workshop): string {
  return JSON.parse(readFileSync(join(root, "node_modules", name, "package.json"), "utf8")).version;
}

/** The oldest release of koffi that package.json accepts. */
export const leastKoffi = ({ root }: Workshop): string =>
  JSON.parse(readFileSync(join(root, "package.json"), "utf8")).dependencies.koffi.replace("^", "");

/** The worker program for a Node on `platform`, such as "linux-arm64". */
export function workerFor(platform: string, workshop: Workshop, version = installedVersion("koffi", workshop)): string {
  const { root } = workshop;
  const native = `@koromix/koffi-${platform}`;
  // Not in the cache of downloads, which checkouts may share.
  const stage = cachedFolder(join(root, ".cache", `koffi-${version}-${platform}`), (draft) => {
    for (const name of ["koffi", native])
      cpSync(download(name, version, workshop), join(draft, "node_modules", name), { recursive: true });
  });
  rmSync(join(stage, "dist"), { recursive: true, force: true });
  cpSync(join(root, "dist"), join(stage, "dist"), { recursive: true });
  return join(stage, "dist", "conformance-worker.mjs");
}
