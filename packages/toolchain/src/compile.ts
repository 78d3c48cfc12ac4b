// Runs a C compiler. No shell is involved, so paths and definitions stay text.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Target } from "@offsetof/layout-core/targets";
import type { Compiler } from "./identify.ts";
import { environmentIn } from "./visual-studio.ts";

/** A compiler ran and refused. */
export class CompileError extends Error {
  /** The compiler's own message, whole. */
  readonly output: string;

  constructor(compiler: Compiler, output: string) {
    const shown = output.length > 8000 ? `${output.slice(0, 8000)}\n[${output.length - 8000} more characters]` : output;
    super(`${compiler.command} failed for ${compiler.target.name}:\n${shown}`);
    this.name = "CompileError";
    this.output = output;
  }
}

export interface CompileOptions {
  /** As for `-I`. */
  readonly includeDirs?: readonly string[];
  /** As for `-D`: `NAME` or `NAME=value`. */
  readonly defines?: readonly string[];
  /** Further arguments, in the compiler's own spelling. They come after the sources, so `-lm` works. */
  readonly flags?: readonly string[];
}

export interface LibraryOptions extends CompileOptions {
  readonly sources: readonly string[];
  /** The file to make: see {@link libraryFileName}. */
  readonly output: string;
  /** On unless told. */
  readonly optimize?: boolean;
}

/** Runs a compiler and gives what it printed. Throws a {@link CompileError} if it refuses. */
export function runCompiler(
  compiler: Compiler,
  args: readonly string[],
  options: { readonly cwd?: string; readonly input?: string } = {},
): { stdout: string; stderr: string } {
  const { error, status, signal, stdout, stderr } = spawnSync(compiler.command, [...compiler.args, ...args], {
    ...options,
    env: environmentIn(compiler.prompt),
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    windowsHide: true,
  });
  if (error && status === null) throw new Error(`cannot run ${compiler.command}: ${error.message}`);
  if (status === 0) return { stdout, stderr };
  // MSVC reports on standard output.
  const message = (compiler.family === "msvc" ? stdout + stderr : stderr).trim();
  throw new CompileError(compiler, message || `it ended with ${signal ?? `status ${status}`}`);
}

/** Removes a temporary folder if it can. On Windows a virus scanner or a process that is ending may still hold it. */
export function discardFolder(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  } catch {
    // What was made in it matters more than a leftover in the temporary folder.
  }
}

/** Runs `work` with a new private folder, and removes that afterwards. */
export function inTemporaryFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(join(tmpdir(), "offsetof-"));
  try {
    return work(folder);
  } finally {
    discardFolder(folder);
  }
}

/** Paths are made absolute, so that none is taken for a flag. */
function inputArgs(
  sources: readonly string[],
  { includeDirs = [], defines = [], flags = [] }: CompileOptions,
): string[] {
  if (defines.includes("")) throw new TypeError("a definition is empty: expected NAME or NAME=value");
  return [
    ...includeDirs.map((folder) => `-I${resolve(folder)}`),
    ...defines.map((definition) => `-D${definition}`),
    ...sources.map((source) => resolve(source)),
    ...flags,
  ];
}

/** Compiles one C file to an object file of machine code and data, whatever `CC` says about link-time optimisation. */
export function compileObject(compiler: Compiler, source: string, output: string, options: CompileOptions = {}): void {
  const file = resolve(output);
  const mode = compiler.family === "msvc" ? ["/nologo", "/c", "/GL-", `/Fo${file}`] : ["-c", "-fno-lto", "-o", file];
  runCompiler(compiler, [...inputArgs([source], options), ...mode]);
}

const verdicts = new WeakMap<Compiler, Map<string, boolean>>();

function tryCompiling(compiler: Compiler, source: string, folder: string): boolean {
  const file = join(folder, "trial.c");
  writeFileSync(file, `${source}\n`);
  try {
    compileObject(compiler, file, join(folder, "trial.o"));
    return true;
  } catch (error) {
    if (error instanceof CompileError) return false;
    throw error;
  }
}

/** Whether a compiler makes an object file of some C. Each is asked once. */
export function compiles(compiler: Compiler, source: string): boolean {
  const known = verdicts.get(compiler) ?? new Map<string, boolean>();
  const verdict = known.get(source) ?? inTemporaryFolder((folder) => tryCompiling(compiler, source, folder));
  verdicts.set(compiler, known.set(source, verdict));
  return verdict;
}

/** What a target calls the shared library `name`. */
export function libraryFileName(name: string, { os }: Target): string {
  return os === "windows" ? `${name}.dll` : `lib${name}.${os === "darwin" ? "dylib" : "so"}`;
}

/**
 * The flags with which a compiler builds a shared library. For MSVC's targets they link the C runtime as a DLL, so that
 * the library shares its heap and its `errno` with the process.
 */
export function sharedFlags({ target, family }: Pick<Compiler, "target" | "family">): string[] {
  if (target.os === "darwin") return ["-dynamiclib"];
  if (target.os !== "windows") return ["-shared", "-fPIC", "-pthread"];
  if (family === "msvc") return ["/nologo", "/LD", "/MD", "/std:c11", "/utf-8"];
  // clang names the static runtime to the linker whichever it compiled for.
  if (target.compiler === "msvc") return ["-shared", "-fms-runtime-lib=dll", "-Wl,-nodefaultlib:libcmt"];
  // The library must load where MinGW's own DLLs are absent.
  return family === "gcc" ? ["-shared", "-static-libgcc"] : ["-shared"];
}

/** Builds a shared library from C11 sources, and gives its absolute path. */
export function buildSharedLibrary(compiler: Compiler, options: LibraryOptions): string {
  const { sources, optimize = true } = options;
  const output = resolve(options.output);
  const inputs = inputArgs(sources, options);
  mkdirSync(dirname(output), { recursive: true });
  if (compiler.family === "msvc") {
    // Object files land in the working folder.
    const mode = [...sharedFlags(compiler), optimize ? "/O2" : "/Od", `/Fe${output}`];
    inTemporaryFolder((cwd) => runCompiler(compiler, [...mode, ...inputs], { cwd }));
  } else {
    runCompiler(compiler, [...sharedFlags(compiler), "-std=gnu11", optimize ? "-O2" : "-O0", "-o", output, ...inputs]);
  }
  return output;
}
