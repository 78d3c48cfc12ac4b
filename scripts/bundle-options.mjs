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

/** Declarations use `Symbol.dispose`, whatever `lib` the user's project has. */
const banner = { dts: '/// <reference lib="esnext.disposable" />' };

/**
 * A library: ESM and CommonJS, with types. `OFFSETOF_QUICK_BUILD=1` leaves out all but the ESM, for development.
 * Comments stay in the declarations, and out of the code that every program must load.
 */
export function library(entry) {
  const quick = Boolean(process.env.OFFSETOF_QUICK_BUILD);
  const outputOptions = (options, _format, { cjsDts }) =>
    cjsDts ? options : { ...options, polyfillRequire: false, comments: false };
  return { ...bundle, entry, banner, outputOptions, format: quick ? ["esm"] : ["esm", "cjs"], dts: !quick };
}
