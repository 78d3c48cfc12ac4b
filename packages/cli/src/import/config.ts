// The configuration file, which holds what the command line would, and the rules.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { expectConfig } from "@offsetof/bindgen";
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import type { Target } from "@offsetof/layout-core";
import { isOneValue } from "@offsetof/layout-core/target-table";
import { type ByTarget, cflagsOf, type HeaderOptions } from "@offsetof/toolchain/headers/stage";
import type { HeaderFlags } from "../header-flags.ts";
import { selectTargets } from "../layout/select.ts";
import { loadModule } from "../load-module.ts";

const usualNames = ["ts", "mts", "cts", "js", "mjs", "cjs"].map((extension) => `offsetof.config.${extension}`);

type List = string | readonly string[] | undefined;

/** Strings and lists of them, as one list. */
export const listOf = (...lists: List[]): string[] => lists.flatMap((list) => list ?? []);

/** An option with each of its values changed, whether it has one or a table by target. */
function mapped<Value, Result>(
  given: Value | Readonly<Record<string, Value>>,
  change: (value: Value) => Result,
): ByTarget<Result> {
  if (isOneValue(given)) return change(given as Value);
  return Object.fromEntries(
    Object.entries(given as Record<string, Value>).map(([target, value]) => [target, change(value)]),
  );
}

/** A list that may be by target, with more for every target. */
function extended(given: ImportConfig["defines"], more: List): ByTarget<string[]> {
  const table = typeof given === "object" && !Array.isArray(given) ? { default: [], ...given } : { default: given };
  return mapped<List, string[]>(table as Record<string, List>, (list) => listOf(list, more));
}

/** The headers and compiler flags of a configuration, with those of the command line after them. */
export function mergedHeaderOptions(
  config: ImportConfig | undefined,
  headers: readonly string[],
  flags: HeaderFlags,
): HeaderOptions {
  return {
    header: listOf(config?.include, flags.include, config?.header, headers),
    includeDirs: extended(config?.includeDirs, flags["include-dir"]),
    sysroot: flags.sysroot ?? config?.sysroot,
    defines: extended(config?.defines, flags.define),
    cflags: [config?.cflags, ...(flags.cflags ?? [])].flatMap((cflags) => cflagsOf({ cflags })),
    pkgConfig: listOf(config?.pkgConfig, flags["pkg-config"]),
  };
}

/** The configuration file of the working folder, if it has one. */
export const findConfig = (): string | undefined => usualNames.find((name) => existsSync(name));

/** A `library` whose relative paths start at the folder `to`, and no longer at `from`. A bare name is the loader's. */
export function movedLibrary({ library }: ImportConfig, from: string, to: string): Pick<ImportConfig, "library"> {
  const moved = <Name>(name: Name): Name | string =>
    typeof name === "string" && /^\.\.?[\\/]/.test(name)
      ? `./${relative(to, join(from, name)).replaceAll("\\", "/")}`
      : name;
  return library === undefined
    ? {}
    : {
        library: mapped<unknown, unknown>(library, (it) =>
          Array.isArray(it) ? it.map(moved) : moved(it),
        ) as typeof library,
      };
}

/** A configuration with its paths as they are from the working folder. */
function rebased(config: ImportConfig, folder: string): ImportConfig {
  const path = (name: string): string => (isAbsolute(name) ? name : join(folder, name));
  const header = (name: string): string => (existsSync(path(name)) ? path(name) : name);
  const { output, shim } = config;
  return {
    ...config,
    ...movedLibrary(config, folder, "."),
    header: listOf(config.header).map(header),
    include: listOf(config.include).map(header),
    includeDirs: mapped<List, string[]>(config.includeDirs, (list) => listOf(list).map(path)),
    ...(config.sysroot !== undefined && { sysroot: mapped(config.sysroot, path) }),
    cflags: cflagsOf(config).map((word, at, words) => {
      if (word.startsWith("-I")) return `-I${path(word.slice(2))}`;
      return /^-(?:include|imacros|isystem|iquote|idirafter)$/.test(words[at - 1] ?? "") ? header(word) : word;
    }),
    ...(config.metadata !== undefined && { metadata: path(config.metadata) }),
    ...(output !== undefined && { output: path(output) }),
    ...(shim !== undefined && { shim: path(shim) }),
  };
}

/** The file's configurations: its default export is one, or an array of them for several libraries. */
export async function loadConfigs(file: string): Promise<ImportConfig[]> {
  const { default: given, ...named } = await loadModule(file);
  // CommonJS has no default export but its exports.
  const exported = given ?? ("header" in named || "win32" in named ? named : undefined);
  const all: unknown[] = Array.isArray(exported) ? exported : [exported];
  if (exported === undefined || all.length === 0)
    throw new Error(`${file} exports no configuration: write export default { header: "…", output: "…" }`);
  const placeOf = (index: number): string => (Array.isArray(exported) ? `${file}[${index}]` : file);
  return all.map((config, index) => rebased(expectConfig(config, placeOf(index)), dirname(file)));
}

/** The targets that `--target` or else a configuration names. */
export function targetsOf(flag: readonly string[] | undefined, config: ImportConfig | undefined): Target[] | undefined {
  const names = flag ?? listOf(config?.targets, config?.target);
  return names.length > 0 ? selectTargets(names) : undefined;
}
