// One line that cl refuses stops the whole library from building on Windows, and no Linux compiler says so.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { findCompiler } from "@offsetof/toolchain";
import { expect, test } from "vitest";
import { needs } from "../../test/support/needs.ts";
import { emptyFolder } from "../../test/support/processes.ts";
import { nativeIncludeDir } from "../src/native.ts";
import { beyondMsvc } from "../stand-ins/msvc-dialect.ts";

const folder = emptyFolder();

function clang() {
  const { family, command } = findCompiler({ target: "x86_64-windows-msvc", prefer: "clang" });
  if (family !== "clang") throw new Error("clang is not installed");
  return command;
}

test("the library under test gives cl none of GCC's extensions", (context) => {
  const command = needs(context, clang);
  const sources = join(nativeIncludeDir(), "../src");
  const names = readdirSync(sources).filter((name) => name.endsWith(".c"));
  expect(names.flatMap((name) => beyondMsvc(command, join(sources, name), [`-I${nativeIncludeDir()}`]))).toEqual([]);
});

test("an extension is found in a macro, and not in a string or behind a guard", (context) => {
  const lines = [
    "#include <stdio.h>",
    "#include <unistd.h>",
    "#define PACKED __attribute__((packed))",
    "#ifndef _MSC_VER",
    "_Complex double guarded;",
    "#endif",
    'const char *text = "__int128";',
    "struct PACKED S { int a; };",
  ];
  folder.write("a.c", lines.join("\n"));
  expect(beyondMsvc(needs(context, clang), join(folder.path, "a.c"), [])).toEqual([
    expect.stringContaining("a.c: cl has no <unistd.h>"),
    expect.stringContaining("a.c(8): cl has no __attribute__"),
  ]);
});
