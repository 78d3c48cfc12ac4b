// A library in an Electron `asar` archive or in a program made by `bun build --compile`. The runtime's `fs` can read
// such a file, but the system's loader cannot.
import { builtin } from "../on-demand.ts";
import { afterExitListeners } from "../threads/exit.ts";

const inBunProgram = /^(\/\$bunfs\/|B:[\\/]~BUN[\\/])/;
/** The last `.asar` of a path that names a folder. */
const asarFolder = /^(.*\.asar)(?=[\\/])/;

/** The copy of each file that has been taken out, so that opening it twice gives one library. */
const copies = new Map<string, string>();

function removeCopies(): void {
  for (const copy of copies.values()) {
    try {
      builtin("node:fs").rmSync(builtin("node:path").dirname(copy), { recursive: true });
    } catch {
      // Windows does not delete a DLL that is loaded.
    }
  }
}

function copyOut(path: string): string {
  const { mkdtempSync, readFileSync, writeFileSync } = builtin("node:fs");
  const { basename, join } = builtin("node:path");
  const bytes = readFileSync(path);
  // In a new folder that only this user can enter, and under its own name, by which other libraries may need it.
  const copy = join(mkdtempSync(join(builtin("node:os").tmpdir(), "offsetof-")), basename(path));
  if (copies.size === 0) afterExitListeners(removeCopies);
  copies.set(path, copy);
  writeFileSync(copy, bytes, { mode: 0o700 });
  return copy;
}

/** A path from which the system can load the library that the program sees at `path`. */
export function realFile(path: string): string {
  const isInAsar = process.versions.electron !== undefined && asarFolder.test(path);
  if (!isInAsar && !(process.versions.bun && inBunProgram.test(path))) return path;
  const { existsSync } = builtin("node:fs");
  const unpacked = path.replace(asarFolder, "$1.unpacked");
  if (isInAsar && existsSync(unpacked)) return unpacked;
  return copies.get(path) ?? (existsSync(path) ? copyOut(path) : path);
}

/** Whether `file` is a copy that was taken out of an archive, away from the libraries that lay beside it. */
export const isCopy = (file: string): boolean => [...copies.values()].includes(file);
