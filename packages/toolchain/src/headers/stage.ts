// Turns the headers that a user names into C that includes them. GCC, clang and libclang all read the result.
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { getBOMEncoding, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { chooserOf } from "@offsetof/layout-core/target-table";
import { type Target, type TargetLike, targetOf } from "@offsetof/layout-core/targets";
import { splitCommand } from "../compilers.ts";
import { isHostOnly, stagedFor } from "./foreign.ts";
import { pkgConfigFlags } from "./pkg-config.ts";
import { sharesHeaders, systemHeadersOf } from "./systems.ts";

/** One value, or a table with one for each target. */
export type ByTarget<Value> = Value | { readonly [target: string]: Value };

export function onTarget<Value extends string | readonly string[]>(
  given: ByTarget<Value> | undefined,
  target: Target,
  option: string,
): Value | undefined {
  if (typeof given !== "object" || Array.isArray(given)) return given as Value | undefined;
  return chooserOf(given as Record<string, Value>, option)(target);
}

/** Which headers to read, and how. */
export interface HeaderOptions {
  /** A file, or a name on the include path such as `sys/stat.h`. Several are included in order. */
  readonly header: string | readonly string[];
  /** As for `-I`. */
  readonly includeDirs?: ByTarget<readonly string[]> | undefined;
  /** As for `-D`: `NAME` or `NAME=value`. */
  readonly defines?: ByTarget<readonly string[]> | undefined;
  /** The target to compile for. Nothing is run, so any will do whose headers are found. */
  readonly target?: TargetLike | undefined;
  /** The folder with that target's system headers. Without it, those of a cross compiler or of Zig are used. */
  readonly sysroot?: ByTarget<string> | undefined;
  /** Other flags of the library's build, such as `-funsigned-char`. A string is split as a shell would. */
  readonly cflags?: string | readonly string[] | undefined;
  /** Packages whose flags `pkg-config` adds. */
  readonly pkgConfig?: string | readonly string[] | undefined;
}

export interface StagedHeaders {
  /** One `#include` line for each header. */
  readonly source: string;
  readonly flags: readonly string[];
}

/** For another target whose C library is not installed: the compiler's own `<stdint.h>` then does. */
export const freestanding = "-ffreestanding";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files that `#include` lines may lead to, outside the compiler's own folders. Too many do no harm. */
function reachable(roots: readonly string[], folders: readonly string[]): Map<string, string | Buffer> {
  const files = new Map<string, string | Buffer>();
  const pending = new Set(roots);
  for (const path of pending) {
    const bytes = readFileSync(path);
    // Any other file reaches the compiler byte for byte, since its string literals are those bytes.
    const content = getBOMEncoding(bytes)?.startsWith("utf-16") ? legacyHookDecode(bytes) : bytes;
    if (String(content.slice(0, 2)).includes("\0"))
      throw new Error(`${path} is not text that a compiler reads: save it as UTF-8`);
    files.set(path, content);
    for (const [, quoted, angled] of String(content).matchAll(/#\s*include\s*(?:"([^"\n]+)"|<([^>\n]+)>)/g)) {
      const places = quoted ? [dirname(path), ...folders] : folders;
      const found = places.map((place) => resolve(place, quoted ?? angled ?? "")).find(isFile);
      if (found) pending.add(found);
    }
  }
  return files;
}

/** What cannot stand between the quotes of an `#include`, which has no escapes. */
const unquotable = /["\r\n]/g;

function copyForCompiler(path: string, content: string | Buffer, copy: string): void {
  const bytes = Buffer.from(content);
  const body = bytes.subarray(bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
  const name = path.replace(/[\\"\r\n]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(copy, Buffer.concat([Buffer.from(`#line 1 "${name}"\n`), body]));
}

function includeLine(name: string, file: string | undefined): string {
  if (file) return `#include "${file}"\n`;
  if (isAbsolute(name) || /^$|^\.\.?[\\/]|[>\r\n]/.test(name) || statSync(name, { throwIfNoEntry: false })) {
    throw new Error(`the header ${JSON.stringify(name)} is not a file`);
  }
  return `#include <${name}>\n`;
}

/** Each of `cflags` as a word of its own. `-I DIR` is joined, as the search for headers expects it. */
export function cflagsOf({ cflags = [] }: Pick<HeaderOptions, "cflags">): string[] {
  const words = typeof cflags === "string" ? splitCommand(cflags) : cflags;
  return words.flatMap((word, at) => (word === "-I" ? [] : words[at - 1] === "-I" ? `-I${word}` : word));
}

interface FoundHeaders {
  readonly names: readonly string[];
  /** For each name, its file, unless it is left to the compiler's own folders. */
  readonly paths: readonly (string | undefined)[];
  readonly files: ReadonlyMap<string, string | Buffer>;
  readonly folders: readonly string[];
  readonly flags: readonly string[];
}

function findHeaders(options: HeaderOptions): FoundHeaders {
  const names = [options.header ?? []].flat().map((name) => name.replace(/^<(.*)>$/, "$1"));
  if (names.length === 0) throw new TypeError("no header is given");
  const [target, { pkgConfig = [] }] = [targetOf(options.target), options];
  const includeDirs = onTarget(options.includeDirs, target, "includeDirs") ?? [];
  const defines = onTarget(options.defines, target, "defines") ?? [];
  const isLent = (flag: string): boolean => sharesHeaders(target) || !isHostOnly(flag.replace(/^-I/, ""));
  if (defines.includes("")) throw new TypeError("a definition is empty: expected NAME or NAME=value");
  const flags = [
    ...includeDirs.map((folder) => `-I${resolve(folder)}`),
    ...pkgConfigFlags([pkgConfig].flat()).filter(isLent),
    ...cflagsOf(options),
    ...defines.map((definition) => `-D${definition}`),
  ];
  const folders = flags.filter((flag) => flag.startsWith("-I")).map((flag) => resolve(flag.slice(2)));
  const paths = names.map((name) => [".", ...folders].map((folder) => resolve(folder, name)).find(isFile));
  const roots = paths.filter((path) => path !== undefined);
  return { names, paths, files: reachable(roots, folders), folders, flags };
}

/** The named headers and all that they may include, outside the compiler's own folders. */
export const headerFiles = (options: HeaderOptions): string[] => [...findHeaders(options).files.keys()];

/**
 * Compilers read neither UTF-16 nor a path with a quote in it. Where one is met, the user's files are mirrored
 * below `scratch`, and messages still name the originals.
 */
function readableHeaders(options: HeaderOptions, scratch: string): StagedHeaders {
  const { names, paths, files, folders, flags } = findHeaders(options);
  const readable = [...files.values()].every(Buffer.isBuffer) && paths.join().search(unquotable) < 0;
  if (readable) return { source: names.map((name, at) => includeLine(name, paths[at])).join(""), flags };

  const mirrored = (path: string): string =>
    join(scratch, "mirror", path.replace(/^(\w):/, "$1").replace(unquotable, encodeURIComponent));
  for (const [path, content] of files) copyForCompiler(path, content, mirrored(path));
  return {
    source: names.map((name, at) => includeLine(name, paths[at] && mirrored(paths[at]))).join(""),
    flags: [
      ...folders.map((folder) => `-I${mirrored(folder)}`),
      ...flags,
      // For an #include whose name is a macro.
      ...[...new Set([...files.keys()].map(dirname))].flatMap((folder) => ["-idirafter", folder]),
    ],
  };
}

export function stageHeaders(
  options: HeaderOptions & { readonly cc?: string | undefined },
  scratch: string,
): StagedHeaders {
  const staged = readableHeaders(options, scratch);
  const target = targetOf(options.target);
  const sysroot = onTarget(options.sysroot, target, "sysroot");
  if (sharesHeaders(target) && sysroot === undefined) return staged;
  // A cross compiler that the user names may have headers that only it can find.
  if (options.cc !== undefined && !systemHeadersOf(target, sysroot)) return staged;
  return stagedFor(target, staged, sysroot, scratch);
}
