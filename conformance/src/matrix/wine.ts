// A Wine prefix of the matrix's own, so that the user's is left alone.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { cachedFolder, runTool, type Workshop } from "./downloads.ts";

// Without the overrides, Wine offers to install Mono and Gecko.
const envFor = (prefix: string): Record<string, string> => ({
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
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
    // A crashed program ends only when Wine's debugger has dealt with it, which must not wait for a click.
    inPrefix(
      draft,
      "wine",
      "reg",
      "add",
      "HKCU\\Software\\Wine\\WineDbg",
      "/v",
      "ShowCrashDialog",
      "/t",
      "REG_DWORD",
      "/d",
      "0",
      "/f",
    );
    inPrefix(draft, "wineserver", "--wait");
  });
  return envFor(prefix);
}

/** A path of this machine as Wine's programs spell it. */
export const winePath = (path: string): string => `Z:${path.replaceAll("/", "\\")}`;
