// Takes a fresh clone to a built one. It runs before anything is installed, so it imports only Node's own modules.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const changedAt = (file) => statSync(`${root}/${file}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Says what it is doing in one line. The command's own output, which is long and wide, shows only if it fails. */
function run(doing, command) {
  console.error(`${doing}...`);
  const { status, stdout, error } = spawnSync(`${command} 2>&1`, {
    cwd: root,
    stdio: ["inherit", "pipe", "inherit"],
    shell: true,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) console.error(`${error ?? stdout}\n${doing} failed: ${command}`);
  return status === 0;
}

const isInstalled =
  changedAt("node_modules/.package-lock.json") >= changedAt("package-lock.json") ||
  run("Installing dependencies", "npm ci --include=dev --no-audit --no-fund");
if (!isInstalled || !run("Building", "npm run --silent build")) process.exitCode = 2;
