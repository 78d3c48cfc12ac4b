// koffi looks for its native module next to itself. So that the checkout's node_modules stays as npm made it, a Node
// of another platform runs a copy of dist/ that stands beside a koffi of its own.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { cachedFolder, download, type Workshop } from "./downloads.ts";

/** The version of a package in the checkout's node_modules. */
export function installedVersion(name: string, { root }: Workshop): string {
  return JSON.parse(readFileSync(join(root, "node_modules", name, "package.json"), "utf8")).version;
}

/** The worker program for a Node on `platform`, such as "linux-arm64". */
export function workerFor(platform: string, workshop: Workshop): string {
  const { root } = workshop;
  const version = installedVersion("koffi", workshop);
  const native = `@koromix/koffi-${platform}`;
  // Not in the cache of downloads, which checkouts may share.
  const stage = cachedFolder(join(root, ".cache", `koffi-${version}-${platform}`), (draft) => {
    cpSync(download(native, version, workshop), join(draft, "node_modules", native), { recursive: true });
    cpSync(join(root, "node_modules", "koffi"), join(draft, "node_modules", "koffi"), { recursive: true });
  });
  rmSync(join(stage, "dist"), { recursive: true, force: true });
  cpSync(join(root, "dist"), join(stage, "dist"), { recursive: true });
  return join(stage, "dist", "conformance-worker.mjs");
}
