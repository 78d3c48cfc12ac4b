// Whether a loaded library's path still leads to the file that was loaded. The kernel knows, whichever thread loaded it.
import type { ModuleHandle } from "../../system/system.ts";
import { realPath, withFile } from "./files.ts";
import type { ElfObject } from "./object.ts";
import { LoadedObjects } from "./process.ts";

/** An upgrade of the system keeps each library's interface, and must not stop a running program from opening it again. */
const isOfSystem = ({ path }: ElfObject): boolean => /^\/(usr\/)?lib(64)?\//.test(path);

/** The lines of /proc/self/maps. */
function mappings(): string[] {
  const text = withFile("/proc/self/maps", (file) => {
    const parts: Buffer[] = [];
    for (let offset = 0; parts.at(-1)?.length !== 0; offset += (parts.at(-1) as Buffer).length)
      parts.push(file.read(offset, 2 ** 13));
    return Buffer.concat(parts).toString();
  });
  return text?.split("\n") ?? [];
}

/** The path of a loaded library, or of one of its dependencies, that now leads to another file. */
export function replacedFileOf(handle: ModuleHandle): string | undefined {
  const loaded = new LoadedObjects();
  const root = loaded.withHandle(handle);
  if (!root || isOfSystem(root) || loaded.isStartUp(root)) return undefined;
  const lines = mappings();
  return [...loaded.familyOf(root, false)].find((object) => {
    const now = object.path.startsWith("/") && !isOfSystem(object) && realPath(object.path);
    const start = `${object.span.start.toString(16)}-`;
    // A mapping follows its file when that is renamed, and has " (deleted)" at its end once the file is removed.
    const line = lines.find((each) => each.startsWith(start));
    return now && line && !line.endsWith(` ${now.replaceAll("\n", "\\012")}`);
  })?.path;
}
