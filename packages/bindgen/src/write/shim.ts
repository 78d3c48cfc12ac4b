// The C file that exports a wrapper for each inline function.
import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import type { HeaderOptions } from "@offsetof/toolchain/headers/stage";

/** A header that is a file is included by its path from the shim, so that the two can move together. */
function includeLine(header: string, shim: string): string {
  const name = header.replace(/^<(.*)>$/, "$1");
  const path = existsSync(name) ? relative(dirname(shim), name).replaceAll("\\", "/") : undefined;
  if (/["\r\n]/.test(path ?? name))
    throw new Error(`the shim cannot include ${JSON.stringify(name)}: C has no way to spell it`);
  return path ? `#include "${path}"\n` : `#include <${name}>\n`;
}

/** `file` is where it will be written. The definitions are in it, so that it is built as the header was read. */
export function shimText(wrappers: readonly string[], { header, defines = [] }: HeaderOptions, file: string): string {
  const definitions = defines.map((definition) => {
    const [, name = "", value = "1"] = /^([^=]*)(?:=(.*))?/.exec(definition) ?? [];
    return `#ifndef ${name.replace(/\(.*/, "")}\n#define ${name} ${value}\n#endif\n`;
  });
  return [
    '// Written by "offsetof import" for the inline functions that no library exports.\n',
    [...definitions, ...[header].flat().map((it) => includeLine(it, file))].join(""),
    [
      "#ifdef _WIN32",
      "#define OFFSETOF_EXPORT __declspec(dllexport)",
      "#else",
      '#define OFFSETOF_EXPORT __attribute__((visibility("default")))',
      "#endif",
      "#ifdef __GNUC__",
      '#pragma GCC diagnostic ignored "-Wdeprecated-declarations"',
      "#endif\n",
    ].join("\n"),
    ...wrappers,
  ].join("\n");
}
