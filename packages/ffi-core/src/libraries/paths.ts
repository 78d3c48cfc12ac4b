// The ways to name a library, and the paths that each gives the loader.
import { show } from "@offsetof/layout-core/show";
import { expectOptions, type Rule } from "@offsetof/layout-core/types/define";
import { builtin } from "../on-demand.ts";
import { system } from "../system/symbols.ts";

/** A library on any system: "z" and 1 stand for libz.so.1 or libz.1.dylib. "c" is the C library, with its mathematics. */
interface LibraryName {
  readonly name: string;
  /** The version of its ABI, as its file's name has it. */
  readonly version?: number | string;
  /** For the type checker only: a function has a `name` too, and is not one of these. */
  readonly call?: never;
}

/** A file or its URL, a name for the system's loader to look for, a portable name, or null for the process itself. */
export type LibraryPath = string | { readonly href: string } | LibraryName | null;

const nameRules: Record<"name" | "version", Rule> = {
  name: ['a base name, such as "sqlite3"', (value) => typeof value === "string" && /^[^\\/\0]+$/.test(value)],
  version: [
    'a number or text such as "1.1"',
    (value) => (typeof value === "number" || typeof value === "string") && /^\w[\w.]*$/.test(String(value)),
  ],
};

function namedPaths(given: LibraryName): string[] {
  expectOptions(given, nameRules, "dlopen");
  const { name, version } = given;
  return name === "c" || name === "m" ? [system.cLibrary] : system.fileNames(name, version?.toString());
}

function pathsOfOne(path: unknown): (string | null)[] {
  if (path === null) return [null];
  if (typeof path === "string" && path !== "" && !path.includes("\0"))
    return [/^file:\//i.test(path) ? builtin("node:url").fileURLToPath(path) : path];
  const { href, name } = typeof path === "object" ? (path as { href?: unknown; name?: unknown }) : ({} as never);
  // Not `instanceof URL`, which fails for one from another realm.
  if (typeof href === "string") return pathsOfOne(builtin("node:url").fileURLToPath(href));
  if (name !== undefined) return namedPaths(path as LibraryName);
  throw new TypeError(`dlopen: expected a library's path or name, got ${show(path)}`);
}

/** The paths to try, in order. */
export function pathsOf(given: unknown): (string | null)[] {
  return (Array.isArray(given) && given.length > 0 ? given : [given]).flatMap(pathsOfOne);
}
