import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { discardFolder } from "@offsetof/toolchain/compile";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const packageOf = { tsc: "typescript", attw: "@arethetypeswrong/cli", asar: "@electron/asar" };

/** The file of a package's command. Its entry in node_modules/.bin is a batch file on Windows, which needs a shell. */
export function tool(name) {
  const folder = join(root, "node_modules", packageOf[name] ?? name);
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return join(folder, bin[name] ?? bin);
}

export const runtimes = { node: process.execPath, bun: tool("bun") };

// npm tells its scripts where the project is, and an npm that one of them starts would believe it.
const outsideNpm = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_|^NODE_PATH$/i.test(name) || /registry|cache|proxy|cafile/i.test(name),
  ),
);

/** A command as Windows can start it. There npm is a batch file, and a script needs Node before it. */
function startable(command) {
  if (process.platform !== "win32") return [command];
  if (command === "npm" || command === "npx") {
    const npm = process.env.npm_execpath ?? join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js");
    return [process.execPath, join(dirname(npm), `${command}-cli.js`)];
  }
  return existsSync(command) && !command.endsWith(".exe") ? [process.execPath, command] : [command];
}

/** What a program prints. It throws, with all of the output, if the program fails. */
export function run(command, args, { env, ...options } = {}) {
  const [program, ...first] = startable(command);
  const result = spawnSync(program, [...first, ...args], {
    encoding: "utf8",
    env: { ...outsideNpm, NO_COLOR: "1", ...env },
    ...options,
  });
  const [stdout, stderr] = [result.stdout, result.stderr].map((text) => text?.replaceAll("\r\n", "\n"));
  if (result.status === 0) return stdout.trim();
  throw new Error(
    `${command} ${args.join(" ")}: ${result.error ?? result.signal ?? result.status}\n${stdout}\n${stderr}`,
  );
}

/** A folder outside the checkout that lasts as long as the test file. */
export function emptyFolder() {
  // The temporary folder is behind a link on macOS, and may have a short name on Windows.
  const path = realpathSync.native(mkdtempSync(join(tmpdir(), "offsetof test ")));
  // Windows cannot delete a library that this process has loaded.
  afterAll(() => discardFolder(path), 120_000);
  return {
    path,
    write: (name, text) => writeFileSync(join(path, name), text),
    run: (command, args, options) => run(command, args, { cwd: path, ...options }),
  };
}

/** What loading the package says after `change` has run. */
export function loadingAfter(change) {
  const script = `${change}; try { require("./dist/node.cjs"); console.log("loaded"); } catch (error) { console.log(error.message); }`;
  return run(runtimes.node, ["--input-type=commonjs", "-e", script], { cwd: root });
}
