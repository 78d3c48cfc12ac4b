// Wine for the matrix: a release that is new enough, and a prefix of our own, so that the user's is left alone.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { cachedFolder, runTool, type Workshop } from "./downloads.ts";

/** A Wine that runs 64-bit programs as Windows 10, which Node requires. */
export interface Wine {
  /** What goes before a Windows program on a command line. */
  readonly command: readonly [string, ...string[]];
  readonly env: Readonly<Record<string, string>>;
}

/** What goes before `wine` or `wineserver` on a command line. */
type Launcher = readonly [string, ...string[]];

/** The Debian release that has Wine 10. */
const debianRelease = "trixie";

/** The mirror of Debian that this machine's apt uses, if it has one. */
function debianMirror(): string[] {
  const format = ["indextargets", "--format", "$(REPO_URI)", "Label: Debian"];
  const mirror = spawnSync("apt-get", format, { encoding: "utf8" }).stdout?.split("\n")[0];
  return mirror ? [mirror] : [];
}

/** Installs Debian's Wine 10 in a folder. Its programs run with that folder's /usr and /etc over the machine's. */
function borrowedWine({ cache, progress }: Workshop, least: number): Launcher {
  const cure = `install Wine ${least} or later ("apt install wine wine64"), or run as root with debootstrap installed`;
  if (process.getuid?.() !== 0) throw new Error(`Wine is absent or too old: ${cure}`);
  runTool("debootstrap", ["--version"], cure);
  const root = cachedFolder(join(cache, `debian-${debianRelease}`), (draft) => {
    progress(`installing Debian ${debianRelease}'s Wine in the cache`);
    runTool("debootstrap", ["--variant=minbase", "--include=wine,wine64", debianRelease, draft, ...debianMirror()]);
  });
  // The mounts are seen only by this process and its children. `exec` keeps the process id, for the runner to kill.
  const enter = 'mount --bind "$0/etc" /etc && mount --bind "$0/usr" /usr && exec "$@"';
  return ["unshare", "--mount", "/bin/sh", "-c", enter, root];
}

function installedRelease(): number {
  const { stdout } = spawnSync("wine", ["--version"], { encoding: "utf8" });
  return Number(/wine-(\d+)/.exec(stdout ?? "")?.[1] ?? 0);
}

const envFor = (prefix: string): Record<string, string> => ({
  WINEPREFIX: prefix,
  WINEDEBUG: "-all",
  // Without these, Wine offers to install Mono and Gecko.
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
  // Wine reads file names in the locale's encoding.
  LC_ALL: "C.UTF-8",
});

function makePrefix(prefix: string, [launcher, ...launcherArgs]: Launcher): void {
  const run = (...command: string[]): void => {
    // Wine's server outlives the command, and would hold a pipe open.
    const options = { env: { ...process.env, ...envFor(prefix) }, stdio: "ignore", timeout: 600_000 } as const;
    const { status, error } = spawnSync(launcher, [...launcherArgs, ...command], options);
    if (status !== 0) throw new Error(`"${command.join(" ")}" failed: ${error?.message ?? `status ${status}`}`);
  };
  run("wine", "wineboot", "--init");
  run("wine", "winecfg", "-v", "win10");
  const set = (key: string, name: string, type: string, value: string): void =>
    run("wine", "reg", "add", `HKCU\\Software\\Wine\\${key}`, "/v", name, "/t", type, "/d", value, "/f");
  // A crashed program ends only when Wine's debugger has dealt with it, which must not wait for a click.
  set("WineDbg", "ShowCrashDialog", "REG_DWORD", "0");
  // With this driver, windows and dialogs need no display.
  set("Drivers", "Graphics", "REG_SZ", "null");
  run("wineserver", "--wait");
}

/** Sets up a Wine of release `least` or later: the machine's own, or else Debian's Wine 10. */
export function setUpWine(workshop: Workshop, least: number): Wine {
  const isInstalled = installedRelease() >= least;
  const launcher: Launcher = isInstalled ? ["env"] : borrowedWine(workshop, least);
  const prefix = cachedFolder(join(workshop.cache, isInstalled ? "wine" : `wine-${debianRelease}`), (draft) => {
    workshop.progress("making a Wine prefix");
    makePrefix(draft, launcher);
  });
  return { command: [...launcher, "wine"], env: envFor(prefix) };
}

/** A path of this machine as Wine's programs spell it. */
export const winePath = (path: string): string => `Z:${path.replaceAll("/", "\\")}`;
