// The metadata for a user who names no folder: one commit, fetched once into their cache.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export interface MetadataSource {
  readonly repository: string;
  readonly commit: string;
}

/** Version 31.0.4 of microsoft/win32metadata. The corrections are for this commit. */
const pinned: MetadataSource = {
  repository: "https://github.com/marlersoft/win32json",
  commit: "071df4995290b72320010ecfc2fca51946b5c6b4",
};

function userCache(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
  return join(XDG_CACHE_HOME || (process.platform === "win32" && LOCALAPPDATA) || usual, "offsetof");
}

/** A hook sets these for the user's own repository, which must not be the one that is fetched into. */
const isRepositoryVariable = (name: string): boolean =>
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR)$/.test(name);

/** The folder of the metadata. It appears whole or not at all. */
export function fetchedMetadata(
  progress?: (step: string) => void,
  { repository, commit } = pinned,
  cache = userCache(),
): string {
  const folder = join(cache, `win32json-${commit}`);
  if (existsSync(folder)) return folder;
  progress?.(`fetching Win32's metadata from ${repository}, once, into ${folder}`);
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}.draft-`);
  const inherited = Object.entries(process.env).filter(([name]) => !isRepositoryVariable(name));
  const env = { ...Object.fromEntries(inherited), GIT_TERMINAL_PROMPT: "0" };
  const git = (...args: string[]): void => {
    const { error, status, stderr } = spawnSync("git", args, { cwd: draft, env, encoding: "utf8", timeout: 600_000 });
    if (status === 0) return;
    const reason = error ? `git cannot be run (${error.message})` : stderr.trim().split("\n")[0];
    const cure = `Check the network, or give --metadata a checkout of its commit ${commit}.`;
    throw new Error(`Win32's metadata could not be fetched from ${repository}: ${reason}\n${cure}`);
  };
  try {
    git("init", "--quiet");
    git("fetch", "--quiet", "--depth=1", repository, commit);
    git("checkout", "--quiet", "FETCH_HEAD", "--", ".");
    rmSync(join(draft, ".git"), { recursive: true });
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
