// Imports headers that are given as text, and runs the modules.
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as offsetof from "@offsetof/adapter-node";
import * as win32 from "@offsetof/adapter-node/win32";
import { targetOf } from "@offsetof/layout-core";
import { buildSharedLibrary, libraryFileName } from "@offsetof/toolchain";
import { cflagsOf } from "@offsetof/toolchain/headers/stage";
import { checkModule } from "@offsetof/toolchain/verify/check";
import { describe, it } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { emptyFolder } from "../../../test/support/processes.ts";
import { gnuCompiler } from "../../../test/support/programs.ts";
import { importHeader, loadClang } from "../src/index.ts";

export const clang = await ifInstalled(loadClang);

export function withLibclang(title, tests) {
  if (clang) return describe(title, tests);
  it.skip(`${title}: libclang is not installed`, () => {});
}

/** For tests that use {@link opened}, whose libraries mark no exports. */
export const withLibraries = process.platform === "win32" ? describe.skip : withLibclang;

const root = emptyFolder().path;

/** Writes files into a new folder, and gives the path of the first. */
export function saved(files) {
  const folder = mkdtempSync(join(root, "case"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return join(folder, Object.keys(files)[0]);
}

/** Builds a shared library from C files, the first of which is compiled, and gives its path. `EXPORT` exports. */
export function built(files, flags = []) {
  const source = saved(files);
  const exporting = `-DEXPORT=${process.platform === "win32" ? "__declspec(dllexport)" : ""}`;
  const output = join(dirname(source), libraryFileName("test", targetOf()));
  return buildSharedLibrary(gnuCompiler(), {
    sources: [source],
    output,
    flags: ["-w", exporting, ...flags],
    optimize: false,
  });
}

globalThis.offsetofForTests = { offsetof, "offsetof/win32": win32 };

/** The exports of a module in JavaScript. */
export function loaded(source) {
  const code = source.replace(/^import (?:\* as )?(.*) from (".*");/gm, "const $1 = globalThis.offsetofForTests[$2];");
  return import(`data:text/javascript;base64,${Buffer.from(code).toString("base64")}`);
}

/** The import's result, the module's exports, and what `verify` has against them. */
export async function imported(header, options = {}) {
  const all = { header: typeof header === "string" ? saved({ "api.h": header }) : saved(header), ...options };
  const result = importHeader(clang, { ...all, javascript: true });
  const module = await loaded(result.source);
  const reasons = Object.fromEntries(result.skipped.map(({ name, reason }) => [name, reason]));
  const unverified = (more) =>
    checkModule(module, { ...all, ...more }).results.filter(({ status }) => status !== "passed");
  return { ...result, module, reasons, unverified, options: all };
}

/** Imports a header with rules, builds `source` after it, and also gives the library's symbols as `lib`. */
export async function opened(header, source, rules = {}, options = {}) {
  const result = await imported(header, { rules, ...options });
  const library = result.module.open(built({ "lib.c": `${header}\n${source}\n` }, cflagsOf(options)));
  const unverified = () => result.unverified().filter(({ suite }) => suite !== "others");
  return { ...result, unverified, lib: library.symbols };
}
