import { fileURLToPath } from "node:url";

const tsconfig = fileURLToPath(new URL("../tsconfig.json", import.meta.url));

/**
 * Options that every bundle shares. Workspaces resolve to their sources through tsconfig's `paths` and are
 * bundled in, so each tarball installs alone.
 */
export const bundle = {
  tsconfig,
  platform: "node",
  target: "es2022",
  fixedExtension: true,
  logLevel: "warn",
  checks: { pluginTimings: false },
  deps: { neverBundle: [/^bun:/, "koffi", "iconv-lite", "jiti"], onlyBundle: false },
};

/** A library: ESM and CommonJS, with types. `OFFSETOF_QUICK_BUILD=1` leaves out all but the ESM, for development. */
export function library(entry) {
  const quick = Boolean(process.env.OFFSETOF_QUICK_BUILD);
  return { ...bundle, entry, format: quick ? ["esm"] : ["esm", "cjs"], dts: !quick };
}
