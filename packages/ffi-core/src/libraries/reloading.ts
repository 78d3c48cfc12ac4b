// A loader that is asked for a path which it has loaded gives the loaded code, even if the file has been rebuilt since.
import { builtin, isPermitted } from "../on-demand.ts";

export const staleReason = (path: string): string =>
  `${path} has been replaced since it was loaded, and the process still has the old code, since the library is open or ` +
  "could not be unloaded: give the new file another name, or restart";

/** What each path led to when this thread last loaded it. */
const stamps = new Map<string, string>();

/** Why a file cannot be loaded anew, if it has changed and `isLoaded`. For macOS and Windows: Linux has elf/replaced.ts. */
export function whyStale(path: string, isLoaded: () => boolean): string | undefined {
  let stamp: string;
  try {
    if (!isPermitted({ name: "read", path })) return undefined;
    const { ino, size, mtimeMs } = builtin("node:fs").statSync(path);
    stamp = `${ino} ${size} ${mtimeMs}`;
  } catch {
    return undefined;
  }
  if ((stamps.get(path) ?? stamp) !== stamp && isLoaded()) return staleReason(path);
  stamps.set(path, stamp);
  return undefined;
}
