import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { thinEntries } from "./thin-entries.mjs";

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
const outputOptions = { polyfillRequire: false, comments: false, strict: true };

/** The declarations of CommonJS are those of the ES modules. Copying them saves a run of the type checker. */
const hooks = {
  "build:done"({ chunks }) {
    for (const { outDir, fileName } of chunks.filter(({ fileName }) => fileName.endsWith(".d.mts"))) {
      const text = readFileSync(join(outDir, fileName), "utf8");
      writeFileSync(join(outDir, fileName.replace(/mts$/, "cts")), text.replaceAll('.mjs"', '.cjs"'));
    }
  },
};

const isQuick = Boolean(process.env.OFFSETOF_QUICK_BUILD);

/** `OFFSETOF_QUICK_BUILD=1` leaves the types out, for development. */
export function declarations(entries) {
  return isQuick ? [] : [{ ...bundle, entry: entries, banner, hooks, format: "esm", dts: { emitDtsOnly: true } }];
}

const code = { ...bundle, format: ["esm", "cjs"], outputOptions, dts: false };

/** Each entry as one file with no shared chunks, since every further file adds to the time that an import takes. */
export function wholeLibrary(entries) {
  return Object.entries(entries).map(([name, source]) => ({ ...code, entry: { [name]: source } }));
}

/**
 * Shorter names for variables take about a millisecond off start-up. Functions and classes keep theirs, and lines stay
 * short, so that a stack trace can be read, and the line that Node prints for an uncaught error too.
 */
const minify = { mangle: { keepNames: true }, compress: false, codegen: { removeWhitespace: false } };

/**
 * The adapter in `folder`: the file named `library`, and entries over it. The `win32` entry holds the definitions that
 * only it needs.
 */
export function adapterLibrary(folder, { library, index, win32 }) {
  return {
    ...code,
    format: "cjs",
    // Not under its file's name: the variable that the other entry requires it into would be named as a user's Rolldown
    // names the file's wrapper, and would hide that.
    entry: { core: `${folder}/index.ts`, [win32]: `${folder}/win32.ts` },
    outputOptions: { ...outputOptions, entryFileNames: ({ name }) => `${name === "core" ? library : name}.cjs` },
    minify,
    inputOptions: { preserveEntrySignatures: "allow-extension" },
    plugins: [thinEntries(folder, { library, index, win32 }, bundle)],
  };
}

/** An adapter as ES modules, for Deno, which needs a permission to read CommonJS outside a package. */
export function moduleLibrary(library, entry) {
  const options = { ...outputOptions, polyfillRequire: true, chunkFileNames: `${library}.mjs` };
  return { ...code, format: "esm", entry, minify, outputOptions: options };
}
