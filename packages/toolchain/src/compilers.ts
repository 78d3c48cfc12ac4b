// Finds a C compiler for a target.
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Target, type TargetLike, type TargetName, targetOf } from "@offsetof/layout-core/targets";
import { compiles } from "./compile.ts";
import { type Compiler, type Family, identify } from "./identify.ts";
import { developerPrompt, llvmFolders, llvmHint } from "./visual-studio.ts";

export type { Compiler, Family };

export interface CompilerRequest {
  /** Without one, any compiler for this machine that has a C library will do, and `CC` may name one for any target. */
  readonly target?: TargetLike;
  /** A command, with arguments if needed, that takes the place of `CC`. No other compiler is then tried. */
  readonly cc?: string;
  /** The family to try first, even before `CC`. Another is given if it is missing: check `family`. */
  readonly prefer?: Family;
}

/** GCC's name for each target that it can cross-compile for. */
export const gccTriples: Partial<Record<TargetName, string>> = {
  "x86_64-linux-gnu": "x86_64-linux-gnu",
  "i686-linux-gnu": "i686-linux-gnu",
  "aarch64-linux-gnu": "aarch64-linux-gnu",
  "armv7-linux-gnueabihf": "arm-linux-gnueabihf",
  "riscv64-linux-gnu": "riscv64-linux-gnu",
  "powerpc64le-linux-gnu": "powerpc64le-linux-gnu",
  "s390x-linux-gnu": "s390x-linux-gnu",
  "x86_64-windows-gnu": "x86_64-w64-mingw32",
};

/** The words of a command such as `ccache "/opt/my cc/gcc" -m32`. Quotes group; nothing is expanded. */
export function splitCommand(text: string): string[] {
  if (/[\\/]/.test(text) && existsSync(text)) return [text];
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** `name`, then each `name-N` on the PATH, newest first. */
function withVersions(name: string): string[] {
  const files = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => {
    try {
      return readdirSync(folder);
    } catch {
      return [];
    }
  });
  const versions = files.filter((file) => file.startsWith(`${name}-`)).map((file) => file.slice(name.length + 1));
  const numbers = new Set(versions.filter((version) => /^\d+$/.test(version)).map(Number));
  return [name, ...[...numbers].sort((a, b) => b - a).map((version) => `${name}-${version}`)];
}

function* commandsOf(family: Family, target: Target): Generator<string> {
  const triple = gccTriples[target.name];
  if (family === "msvc" && process.platform === "win32") yield "cl";
  if (family === "gcc" && triple) yield* [...withVersions("gcc"), ...withVersions(`${triple}-gcc`)];
  if (family !== "clang") return;
  yield* withVersions("clang");
  yield* llvmFolders().map((folder) => join(folder, "clang.exe"));
}

/** The compiler made to compile for a target, if it can be. */
function aimedAt(compiler: Compiler | string, target: Target): Compiler | undefined {
  if (typeof compiler === "string") return undefined;
  if (compiler.target === target) return compiler;
  if (compiler.family !== "clang") return undefined;
  const triple = target.name === "x86_64-windows-gnu" ? "x86_64-w64-mingw32" : target.name;
  const aimed = identify([compiler.command, ...compiler.args, `--target=${triple}`], compiler.prompt);
  // Apple's clang preprocesses for every target, but has code generators for few.
  return typeof aimed !== "string" && aimed.target === target && compiles(aimed, "int any;") ? aimed : undefined;
}

/** LLVM for Windows comes with no C library, `cl` finds its own only in a prompt, and Linux packages it separately. */
const hasCLibrary = (compiler: Compiler): boolean => compiles(compiler, "#include <stdlib.h>");

/** A command's compiler for a target. If it is absent or has no C library here, Visual Studio's prompt is tried. */
function startedFor(words: readonly string[], target: Target): Compiler | undefined {
  const here = aimedAt(identify(words), target);
  if (process.platform !== "win32" || target.compiler !== "msvc" || (here && hasCLibrary(here))) return here;
  const prompt = developerPrompt(target.arch);
  return (prompt && aimedAt(identify(words, prompt), target)) ?? here;
}

function search(families: readonly Family[], target: Target, needsCLibrary: boolean): Compiler | undefined {
  for (const family of families) {
    for (const command of commandsOf(family, target)) {
      const found = startedFor([command], target);
      // On macOS, `gcc` is clang.
      if (found?.family === family && (!needsCLibrary || hasCLibrary(found))) return found;
    }
  }
  return undefined;
}

/** What to install to compile for a target, as the end of a sentence. */
export function installHint(target: Target): string {
  const { platform, arch } = process;
  if (platform === "darwin") {
    if (target.os === "darwin") return 'install the command line tools with "xcode-select --install"';
    return 'install LLVM ("brew install llvm") and put its clang on the PATH';
  }
  if (platform === "win32") {
    if (target.os !== "windows") return llvmHint;
    if (target.compiler === "gcc") return "put MinGW-w64 on the PATH";
    return 'install Visual Studio or its Build Tools with "Desktop development with C++", or put MinGW-w64 on the PATH (LLVM alone has no C library)';
  }
  if (target.os === "linux" && target.arch === (arch === "x64" ? "x86_64" : arch === "arm64" ? "aarch64" : arch)) {
    return 'install GCC or clang ("apt install gcc libc6-dev", "dnf install gcc" or "apk add build-base")';
  }
  const triple = gccTriples[target.name];
  if (!triple) return 'install clang ("apt install clang")';
  const name = target.os === "windows" ? "mingw-w64-x86-64" : triple.replace("_", "-");
  return `install its GCC ("apt install gcc-${name}")`;
}

function named(text: string, source: string): Compiler {
  const words = splitCommand(text);
  const asGiven = identify(words);
  const compiler = startedFor(words, typeof asGiven === "string" ? targetOf() : asGiven.target) ?? asGiven;
  if (typeof compiler !== "string") return compiler;
  const cure = `Name a working one, or leave it unset and ${installHint(targetOf())}`;
  throw new Error(`${source} names the C compiler ${JSON.stringify(text)}, but ${compiler}. ${cure}`);
}

/** Finds a C compiler, or throws what to install. A target's own family is tried before the others. */
export function findCompiler({ target: like, cc, prefer }: CompilerRequest = {}): Compiler {
  const target = targetOf(like);
  const text = cc ?? process.env.CC?.trim();
  const given = text ? named(text, cc === undefined ? "CC" : "the cc option") : undefined;
  const usable = given && like !== undefined ? aimedAt(given, target) : given;
  if (given && cc !== undefined && !usable) {
    throw new Error(`${JSON.stringify(cc)} compiles for ${given.target.name}, not for ${target.name}`);
  }
  if (usable && (cc !== undefined || !prefer || usable.family === prefer)) return usable;

  const isForHost = like === undefined;
  const system = (): Compiler | undefined => {
    const compiler = aimedAt(identify(["cc"]), target);
    return compiler && (!isForHost || hasCLibrary(compiler)) ? compiler : undefined;
  };
  const found =
    (prefer && search([prefer], target, isForHost)) ??
    usable ??
    search([target.compiler], target, isForHost) ??
    system() ??
    search(["clang", "gcc"], target, isForHost) ??
    (isForHost && target.name === "x86_64-windows-msvc"
      ? search(["gcc", "clang"], targetOf("x86_64-windows-gnu"), true)
      : undefined);
  if (found) return found;
  throw new Error(
    `no C compiler for ${target.name}${isForHost ? " with its C library" : ""} was found: ${installHint(target)}, or name one in CC`,
  );
}

/** A compiler as reports name it, such as "gcc 12.2.0". */
export function compilerName({ family, version }: Compiler): string {
  return `${family} ${version}`;
}
