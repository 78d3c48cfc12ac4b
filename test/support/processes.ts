import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const tool = (name) => join(root, "node_modules", ".bin", name);
export const runtimes = { node: process.execPath, bun: tool("bun") };

// npm tells its scripts where the project is, and an npm that one of them starts would believe it.
const outsideNpm = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_|^NODE_PATH$/i.test(name) || /registry|cache|proxy|cafile/i.test(name),
  ),
);

/** What a program prints. It throws, with all of the output, if the program fails. */
export function run(command, args, { env, ...options } = {}) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    env: { ...outsideNpm, NO_COLOR: "1", ...env },
    ...options,
  });
  if (result.status === 0) return result.stdout.trim();
  throw new Error(
    `${command} ${args.join(" ")}: ${result.error ?? result.signal ?? result.status}\n${result.stdout}\n${result.stderr}`,
  );
}

/** A folder outside the checkout that lasts as long as the test file. */
export function emptyFolder() {
  const path = mkdtempSync(join(tmpdir(), "offsetof test "));
  afterAll(() => rmSync(path, { recursive: true, force: true }), 120_000);
  return {
    path,
    write: (name, text) => writeFileSync(join(path, name), text),
    run: (command, args, options) => run(command, args, { cwd: path, ...options }),
  };
}
