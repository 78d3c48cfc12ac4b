// Fetching the metadata, from a repository on this machine.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { fetchedMetadata } from "../src/read/metadata/fetch.ts";
import { saved } from "./importing.ts";

function repositoryWithTwoCommits() {
  const file = saved({ "api/A.json": "pinned" });
  const cwd = dirname(dirname(file));
  const settings = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"];
  const git = (...args) => execFileSync("git", [...settings, ...args], { cwd, encoding: "utf8", stdio: "pipe" }).trim();
  for (const args of [["init"], ["add", "."], ["commit", "-m", "first"]]) git(...args);
  const commit = git("rev-parse", "HEAD");
  writeFileSync(file, "newer");
  git("commit", "-am", "second");
  return {
    cwd,
    source: { repository: pathToFileURL(cwd).href, commit },
    cache: join(dirname(saved({ keep: "" })), "cache"),
  };
}

test("the pinned commit is fetched once, with one line of progress", () => {
  const { cwd, source, cache } = repositoryWithTwoCommits();
  const steps = [];
  const folder = fetchedMetadata((step) => steps.push(step), source, cache);
  expect(readFileSync(join(folder, "api/A.json"), "utf8")).toBe("pinned");
  rmSync(join(cwd, ".git"), { recursive: true });
  expect(fetchedMetadata((step) => steps.push(step), source, cache)).toBe(folder);
  expect(steps).toEqual([expect.stringContaining(`fetching Win32's metadata from ${source.repository}`)]);
});

test("a repository that cannot be reached gives the cure, and leaves nothing behind", () => {
  const { source, cache } = repositoryWithTwoCommits();
  const absent = { ...source, repository: `${source.repository}/absent` };
  expect(() => fetchedMetadata(undefined, absent, cache)).toThrow(/could not be fetched from .*\n.*give --metadata/);
  expect(readdirSync(cache)).toEqual([]);
});
