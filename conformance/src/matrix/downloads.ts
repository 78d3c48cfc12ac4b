// Runtimes and native modules of other platforms, fetched through npm and kept in a cache folder.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";

/** Where the matrix keeps what it sets up, and how it says what it is doing. */
export interface Workshop {
  /** The checkout, which has node_modules/ and dist/. */
  readonly root: string;
  readonly cache: string;
  progress(text: string): void;
}

/** Runs a tool and gives its output, or throws why it did not work. */
export function runTool(command: string, args: readonly string[], cure = ""): string {
  const { error, status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8", timeout: 600_000 });
  if (status === 0) return stdout.trim();
  if (error) throw new Error(`${command} cannot be run (${error.message})${cure && `: ${cure}`}`);
  throw new Error(`"${[command, ...args].join(" ")}" failed: ${stderr.trim().split("\n").slice(0, 3).join(" ")}`);
}

/** Gives `folder`, which `fill` makes on first use. It appears whole or not at all. */
export function cachedFolder(folder: string, fill: (draft: string) => void): string {
  if (existsSync(folder)) return folder;
  mkdirSync(join(folder, ".."), { recursive: true });
  const draft = mkdtempSync(`${folder}.draft-`);
  try {
    fill(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** The folder of an npm package, unpacked without running any of its scripts. */
export function download(name: string, version: string, { cache, progress }: Workshop): string {
  return cachedFolder(join(cache, "packages", `${name.replace("/", "+")}@${version}`), (draft) => {
    progress(`downloading ${name}@${version}`);
    runTool("npm", ["pack", `${name}@${version}`, "--ignore-scripts", "--loglevel=error", "--pack-destination", draft]);
    const tarball = join(draft, readdirSync(draft)[0] ?? "");
    runTool("tar", ["-xzf", tarball, "-C", draft, "--strip-components=1"]);
    rmSync(tarball);
  });
}
