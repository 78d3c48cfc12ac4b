// Finds Node, Bun and Deno on this machine, whichever of them is running.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join, resolve } from "node:path";
import { packageRoot } from "../native.ts";
import { runtime } from "../worker/journal.ts";

export const runtimeNames = ["node", "bun", "deno"] as const;
export type RuntimeName = (typeof runtimeNames)[number];

/** Those that run when none is named. */
export const defaultRuntimes: readonly RuntimeName[] = ["node", "bun"];

/** Why a runtime is absent, and the cure. */
export const absences: Readonly<Record<RuntimeName, string>> = {
  node: "Node 20 or later is not on the PATH: install it",
  bun: 'Bun is neither on the PATH nor in node_modules: install it, as with "npm install --save-dev bun"',
  deno: "Deno is not on the PATH: install it",
};

/** npm's `bun` gets its program from an install script. Where that was not run, it still lies in `@oven/bun-*`. */
function npmBuns(): string[] {
  // Asked for "bun" itself, Bun would answer that it is built in.
  const folders = [process.cwd(), packageRoot()].flatMap(
    (from) => createRequire(join(from, "package.json")).resolve.paths("@oven/bun") ?? [],
  );
  return folders.flatMap((modules) => {
    const builds = existsSync(join(modules, "@oven")) ? readdirSync(join(modules, "@oven")) : [];
    const packages = ["bun", ...builds.map((build) => join("@oven", build))];
    return packages.flatMap((name) => ["bun.exe", "bun"].map((file) => join(modules, name, "bin", file)));
  });
}

// Bun puts a `node` of its own on the PATH of what it runs, so a program's name proves nothing.
function isRuntime(program: string, name: RuntimeName): boolean {
  const script = `const { bun, deno, node } = process.versions;
    console.log(bun ? "bun" : deno ? "deno" : parseInt(node) >= 20 ? "node" : "old")`;
  const args = [name === "deno" ? "eval" : "-e", script];
  return spawnSync(program, args, { encoding: "utf8", timeout: 60_000 }).stdout?.trim() === name;
}

/** A runtime's program: this process's, else the PATH's, else for Bun the npm package's. */
export function findRuntime(name: RuntimeName): string | undefined {
  if (name === runtime) return process.execPath;
  const file = process.platform === "win32" ? `${name}.exe` : name;
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => resolve(folder, file));
  return [...onPath, ...(name === "bun" ? npmBuns() : [])].find(
    (program) => existsSync(program) && isRuntime(program, name),
  );
}

/** What goes before a script on a runtime's command line. */
export function commandOf(name: RuntimeName, program: string): [string, ...string[]] {
  return name === "deno" ? [program, "run", "--allow-all", "--no-lock", "--v8-flags=--expose-gc"] : [program];
}
