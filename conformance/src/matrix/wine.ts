// A Wine prefix of the matrix's own, so that the user's is left alone.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { cachedFolder, runTool, type Workshop } from "./downloads.ts";

// Without the overrides, Wine offers to install Mono and Gecko.
const envFor = (prefix: string): Record<string, string> => ({
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
});

function inPrefix(prefix: string, command: string, ...args: string[]): void {
  // Wine's server outlives the command, and would hold a pipe open.
  const env = { ...process.env, ...envFor(prefix) };
  const { status, error } = spawnSync(command, args, { env, stdio: "ignore", timeout: 300_000 });
  if (status !== 0) throw new Error(`"${command} ${args.join(" ")}" failed: ${error?.message ?? `status ${status}`}`);
}

/** The environment in which `wine` runs 64-bit programs as Windows 10, which Node requires. */
export function wineEnvironment({ cache, progress }: Workshop): Record<string, string> {
  runTool("wine", ["--version"], 'install it ("apt install wine wine64")');
  const prefix = cachedFolder(join(cache, "wine"), (draft) => {
    progress("making a Wine prefix");
    inPrefix(draft, "wine", "wineboot", "--init");
    inPrefix(draft, "wine", "winecfg", "-v", "win10");
    inPrefix(draft, "wineserver", "--wait");
  });
  return envFor(prefix);
}

/** A path of this machine as Wine's programs spell it. */
export const winePath = (path: string): string => `Z:${path.replaceAll("/", "\\")}`;
