import { basename, dirname, join } from "node:path";
import type { ImportOptions } from "@offsetof/bindgen";
import { type Target, targetOf } from "@offsetof/layout-core";
import { libraryFileName, sharedFlags } from "@offsetof/toolchain/compile";
import { type Compiler, findCompiler } from "@offsetof/toolchain/compilers";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";
import { cflagsOf, onTarget } from "@offsetof/toolchain/headers/stage";
import { quote } from "shlex";

function quoted(word: string): string {
  if (process.platform !== "win32") return quote(word);
  // PowerShell splits a bare flag at a comma or a dot, and a backslash before the closing quote would escape it.
  return /^[\w=/-]+$/.test(word) ? word : `"${word.replace(/\\+$/, "$&$&")}"`;
}

type Builder = Pick<Compiler, "command" | "args" | "family" | "target" | "prompt">;

/** Windows has no `cc`, so there the command names the compiler that is installed. */
function builderFor(target: Target): Builder {
  const command = target.os !== "windows" ? "cc" : target.compiler === "gcc" ? "gcc" : "clang";
  const usual: Builder = { command, args: [], family: target.compiler === "gcc" ? "gcc" : "clang", target };
  if (process.platform !== "win32") return usual;
  try {
    return findCompiler({ prefer: "clang", ...(target !== targetOf() && { target }) });
  } catch {
    // The module needs no compiler, and the shim may be built on another machine.
    return usual;
  }
}

/** The lines that tell how to build a shim into a library. */
export function shimAdvice(shim: string, { target: name, includeDirs, pkgConfig = [], cflags }: ImportOptions): string {
  const builder = builderFor(targetOf(name));
  const packages = [pkgConfig].flat();
  const path = (file: string): string => (file.startsWith("-") ? `./${file}` : file);
  const library = path(join(dirname(shim), libraryFileName(basename(shim).replace(/\.c$/i, ""), builder.target)));
  const isCl = builder.family === "msvc";
  const libraries = pkgConfigFlags(packages, isCl ? ["--libs", "--msvc-syntax"] : ["--libs"]);
  const words = [
    ...[builder.command, ...builder.args, "-O2", ...sharedFlags(builder)],
    ...(isCl ? [`/Fe${library}`] : ["-o", library]),
    ...[
      path(shim),
      ...(onTarget(includeDirs, targetOf(name), "includeDirs") ?? []).map((folder) => `-I${folder}`),
      ...pkgConfigFlags(packages),
      ...cflagsOf({ cflags }),
    ],
    ...(isCl && libraries.length > 0 ? ["/link", ...libraries] : libraries),
  ];
  const commands = [...(builder.prompt ? [["call", ...builder.prompt.opener]] : []), words];
  const line = commands.map((command) => command.map(quoted).join(" ")).join(" && ");
  // PowerShell has no `call`, and takes a quoted command for a string.
  const shell = /^(?:call |")/.test(line) ? " in a Command Prompt" : "";
  const own = isCl ? ".lib file" : "-l flag";
  const linking = packages.length > 0 ? "" : `, adding the library's own ${own} if its inline functions call it`;
  return `Build the shim with this command${shell}${linking}:\n  ${line}`;
}
