// Runs a user's module, in TypeScript or JavaScript and whatever its package's `type`, and gives its exports.

import { readFileSync, realpathSync } from "node:fs";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import * as layoutCore from "@offsetof/layout-core";
import { isType } from "@offsetof/layout-core/types/define";
import { createJiti, type Jiti, type JitiOptions } from "jiti";
import { patientDlopen } from "./absent-libraries.ts";
import { compileLargeModule } from "./large-module.ts";

const extensions = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs"];

/** Whether a file's name says that it is a module. */
function isModuleFile(file: string): boolean {
  return extensions.includes(extname(file).toLowerCase());
}

/** The command's own library, so that a module needs no installation beside it. */
async function ownModules(): Promise<Record<string, unknown>> {
  const [main, win32] = await Promise.all(
    process.versions.bun
      ? [import("@offsetof/adapter-bun"), import("@offsetof/adapter-bun/win32")]
      : [import("@offsetof/adapter-node"), import("@offsetof/adapter-node/win32")],
  );
  return {
    offsetof: { ...main, dlopen: patientDlopen(main.dlopen) },
    "offsetof/win32": win32,
    "@offsetof/layout-core": layoutCore,
  };
}

/** A module's text, from UTF-8, or from UTF-16 with its byte-order mark. */
function readSource(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : message);
  }
  const text = legacyHookDecode(bytes);
  const misread = text.search(/[\0\ufffd]/);
  if (misread >= 0) {
    // In a comment it does no harm, so the module is still loaded.
    const line = text.slice(0, misread).split("\n").length;
    console.error(`offsetof: warning: ${file}:${line} is not UTF-8, and names may be misread: save it as UTF-8`);
  }
  return text;
}

function loaderFor(path: string, virtualModules: Record<string, unknown>): Jiti {
  const options: JitiOptions = { virtualModules, fsCache: false, interopDefault: false, tryNative: false };
  const id = pathToFileURL(path).href;
  try {
    return createJiti(id, { ...options, tsconfigPaths: true });
  } catch {
    // A tsconfig.json that cannot be read matters only to a module that uses its paths, and that one says so.
    return createJiti(id, options);
  }
}

/** What the module prints goes to standard error, so that standard output holds only the command's answer. */
async function quietly<Result>(work: () => Result): Promise<Awaited<Result>> {
  const { write } = process.stdout;
  const { log, info } = console;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  Object.assign(console, { log: console.error, info: console.error });
  try {
    return await work();
  } finally {
    process.stdout.write = write;
    Object.assign(console, { log, info });
  }
}

/** A module's exports by name. The entries of a plain object that is its default export count too. */
export async function loadModule(file: string): Promise<Record<string, unknown>> {
  try {
    const source = readSource(file);
    if (!isModuleFile(file)) throw new Error(`a module's name ends in one of ${extensions.join(" ")}`);
    const filename = realpathSync(file);
    const modules = await ownModules();
    const large = await compileLargeModule(source, filename, modules);
    const how = { filename, ext: extname(file).toLowerCase(), async: true, forceTranspile: true };
    const loaded = await quietly(large ?? ((): unknown => loaderFor(filename, modules).evalModule(source, how)));
    if (isType(loaded)) return { default: loaded };
    const exported: Record<string, unknown> = { ...(loaded as object) };
    const table = exported.default;
    return typeof table === "object" && !Array.isArray(table) && !isType(table) ? { ...table, ...exported } : exported;
  } catch (error) {
    const reason = error instanceof Error ? error.message.trim() : String(error);
    throw new Error(`cannot load ${file}: ${reason}`, { cause: error });
  }
}
