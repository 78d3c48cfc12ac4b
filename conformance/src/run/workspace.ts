// The private folder of one run, with the libraries built in it. It goes when the run ends or is interrupted.
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSharedLibrary, type Compiler, libraryFileName } from "@offsetof/toolchain";
import { discardFolder } from "@offsetof/toolchain/compile";
import { buildNative, nativeIncludeDir } from "../native.ts";

export interface Workspace {
  readonly folder: string;
  /** Aborts when the process is told to end. */
  readonly signal: AbortSignal;
  /** Builds C text, or native/src if none is given. Each is built once for each compiler. */
  build(compiler: Compiler, source?: string): string;
}

function buildText(compiler: Compiler, folder: string, source: string): string {
  const file = join(folder, "generated.c");
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, source);
  const output = join(folder, libraryFileName("generated", compiler.target));
  return buildSharedLibrary(compiler, { sources: [file], includeDirs: [nativeIncludeDir()], output });
}

/** Runs `work` in a new workspace. */
export async function inWorkspace<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "offsetof-")));
  const built = new Map<string, string>();
  const build: Workspace["build"] = (compiler, source) => {
    const key = createHash("sha256")
      .update(JSON.stringify([compiler, source]))
      .digest("hex")
      .slice(0, 16);
    const into = join(folder, key);
    const library =
      built.get(key) ?? (source === undefined ? buildNative(compiler, into) : buildText(compiler, into, source));
    built.set(key, library);
    return library;
  };

  const controller = new AbortController();
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  const close = (): void => {
    for (const name of signals) (process as NodeJS.EventEmitter).off(name, interrupted);
    discardFolder(folder);
  };
  const interrupted = (name: NodeJS.Signals): void => {
    controller.abort();
    close();
    process.kill(process.pid, name);
  };
  for (const name of signals) process.on(name, interrupted);
  try {
    return await work({ folder, signal: controller.signal, build });
  } finally {
    close();
  }
}
