import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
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

/** Comments stay out of the code that every program must load. A plain `require` stays, for users' bundlers to follow. */
const outputOptions = { polyfillRequire: false, comments: false };

/** The declarations of CommonJS are those of the ES modules. Copying them saves a run of the type checker. */
const hooks = {
  "build:done"({ chunks }) {
    for (const { outDir, fileName } of chunks.filter(({ fileName }) => fileName.endsWith(".d.mts"))) {
      const text = readFileSync(join(outDir, fileName), "utf8");
      writeFileSync(join(outDir, fileName.replace(/mts$/, "cts")), text.replaceAll('.mjs"', '.cjs"'));
    }
  },
};

/**
 * A library: ESM and CommonJS, with types. `OFFSETOF_QUICK_BUILD=1` leaves out all but the ESM, for development.
 * Each entry is one file with no shared chunks, since every further file adds to the time that an import takes.
 */
export function library(entries, { hasTypes = true } = {}) {
  const isQuick = Boolean(process.env.OFFSETOF_QUICK_BUILD);
  const format = isQuick ? ["esm"] : ["esm", "cjs"];
  const code = Object.entries(entries).map(([name, source]) => ({
    ...bundle,
    entry: { [name]: source },
    format,
    outputOptions,
    dts: false,
  }));
  const types = { ...bundle, entry: entries, banner, hooks, format: "esm", dts: { emitDtsOnly: true } };
  return hasTypes && !isQuick ? [...code, types] : code;
}
