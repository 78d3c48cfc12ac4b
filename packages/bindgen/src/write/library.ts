// The head of a module: the one object that knows its targets and its library.
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import type { Origin } from "@offsetof/ffi-core/public/imported/locate";
import { isOneValue } from "@offsetof/layout-core/target-table";
import type { Style } from "./expression.ts";
import { dataLiteral, literal } from "./text.ts";

export interface LibrarySettings {
  /** Its relative paths start at the module. */
  readonly library?: ImportConfig["library"] | undefined;
  /** Where the module is written, for those paths. */
  readonly origin?: Origin | undefined;
}

/** The library by platform. */
export function libraryTable(library: NonNullable<ImportConfig["library"]>): Readonly<Record<string, unknown>> {
  return isOneValue(library) ? { default: library } : (library as Record<string, unknown>);
}

/** `own` has a line for each function that the rules call. */
export function libraryText(
  targets: readonly string[],
  { library, origin = { folder: "." } }: LibrarySettings,
  own: readonly string[],
  { typescript, helper }: Style,
): string {
  const table = library === undefined ? undefined : libraryTable(library);
  const isRelative = Object.values(table ?? {})
    .flat()
    .some((it) => typeof it === "string" && /^\.\.?\//.test(it));
  const rows = Object.entries(table ?? {}).map(
    ([platform, path]) => `    ${literal(platform)}: ${dataLiteral(path)},\n`,
  );
  const fields = [
    `  targets: ${dataLiteral(targets)},\n`,
    table ? `  path: {\n${rows.join("")}  },\n` : "",
    isRelative ? `  origin: ${dataLiteral(origin)},\n` : "",
    own.length > 0
      ? `  // What the rules call: to close, to free, and to word an error.\n  own: {\n${own.join("")}  },\n`
      : "",
  ];
  const maker = `${helper("offsetof")}.ImportedLibrary`;
  return `const ${helper("library")}${typescript ? `: ${maker}` : ""} = /* @__PURE__ */ new ${maker}({\n${fields.join("")}});\n`;
}

/** `open`, and for a module with a shim, `openInlines`. */
export function openersText(hasInlines: boolean, { typescript, helper }: Style): string[] {
  const [offsetof, library] = [helper("offsetof"), helper("library")];
  const [variables, inlines] = [helper("variables"), helper("inlines")];
  const path = `Parameters<typeof ${offsetof}.dlopen>[0]`;
  const opener = (name: string, comment: string, type: string, call: string): string =>
    `/** ${comment} */\nexport const ${helper(name)}${typescript ? `: ${type}` : ""} = /* @__PURE__ */ ${library}.${call};\n`;
  return [
    opener(
      "open",
      "Loads the library, or the one at `path`, with the rules in force.",
      `${offsetof}.ImportedOpen<typeof functions, typeof ${variables}>`,
      `opener(functions, ${variables})`,
    ),
    hasInlines
      ? opener(
          "openInlines",
          "Loads the shim that was built for the inline functions. `path` is the library.",
          `(\n  shim: ${path},\n  path?: ${path},\n) => ${offsetof}.Library<typeof ${inlines}>`,
          `shimOpener(${inlines})`,
        )
      : "",
  ];
}
