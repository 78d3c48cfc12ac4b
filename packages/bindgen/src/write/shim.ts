// The C file that exports a wrapper for each inline function.
import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import type { Target } from "@offsetof/layout-core";
import { type HeaderOptions, onTarget } from "@offsetof/toolchain/headers/stage";
import type { Bindings } from "../model/bindings.ts";
import { allFunctions } from "../model/places.ts";

/** A header that is a file is included by its path from the shim, so that the two can move together. */
function includeLine(header: string, shim: string): string {
  const name = header.replace(/^<(.*)>$/, "$1");
  const path = existsSync(name) ? relative(dirname(shim), name).replaceAll("\\", "/") : undefined;
  if (/["\r\n]/.test(path ?? name))
    throw new Error(`the shim cannot include ${JSON.stringify(name)}: C has no way to spell it`);
  return path ? `#include "${path}"\n` : `#include <${name}>\n`;
}

const systems = { linux: "__linux__", darwin: "__APPLE__", windows: "_WIN32", wasi: "__wasi__" };
const processors = {
  ...{ x86_64: "__x86_64__ _M_X64", i686: "__i386__ _M_IX86", aarch64: "__aarch64__ _M_ARM64", armv7: "__arm__" },
  ...{ riscv64: "__riscv", powerpc64le: "__powerpc64__", s390x: "__s390x__", wasm32: "__wasm32__" },
};

const testFor = ({ os, arch }: Target): string =>
  `defined ${systems[os]} && (defined ${processors[arch].replace(" ", " || defined ")})`;

/** Each target's pieces of C. One that not all targets have stands under a test for those that do. */
function guarded(all: readonly Bindings[], piecesOf: (bindings: Bindings) => string[]): string[] {
  const pieces = new Map<string, Set<Target>>();
  for (const bindings of all)
    for (const piece of piecesOf(bindings)) pieces.set(piece, new Set(pieces.get(piece)).add(bindings.target));
  return Array.from(pieces, ([piece, targets]) =>
    targets.size === all.length ? piece : `#if (${Array.from(targets, testFor).join(") || (")})\n${piece}#endif\n`,
  );
}

function definitionText(definition: string): string {
  const [, name = "", value = "1"] = /^([^=]*)(?:=(.*))?/.exec(definition) ?? [];
  return `#ifndef ${name.replace(/\(.*/, "")}\n#define ${name} ${value}\n#endif\n`;
}

/** `file` is where it will be written. The definitions are in it, so that it is built as the header was read. */
export function shimText(all: readonly Bindings[], { header, defines }: HeaderOptions, file: string): string {
  const definitions = guarded(all, ({ target }) => (onTarget(defines, target, "defines") ?? []).map(definitionText));
  const wrappers = guarded(all, (bindings) => allFunctions(bindings).flatMap(({ wrapper }) => wrapper ?? []));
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
