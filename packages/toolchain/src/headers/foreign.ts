// For another target, this machine lends its libraries' headers, but never its C library's or those made for it alone.
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { type Target, targetOf } from "@offsetof/layout-core/targets";
import { gccTriples } from "../compilers.ts";
import type { StagedHeaders } from "./stage.ts";
import { systemHeadersOf } from "./systems.ts";

/** Where the headers of libraries lie, among those of the system. */
const sharedFolders = ["/usr/local/include", "/usr/include"];
const systemEntry =
  /^(?:sys|bits|gnu|linux|asm|asm-generic|net\w+|net|arpa|rpc|rpcsvc|scsi|protocols|c\+\+|\w+-linux-\w+)$/;
const systemText = /part of the GNU C Library|#\s*include\s*<(?:features\.h|bits\/)/;

/** Whether a folder has headers that were generated for this machine, such as GLib's `glibconfig.h`. */
export function isHostOnly(folder: string): boolean {
  const triple = /\/(\w+-linux-\w+)(?:\/|$)/.exec(folder)?.[1];
  return (
    /^\/usr\/(?:include|lib(?:64)?)\//.test(folder) &&
    (triple ? triple === gccTriples[targetOf().name] : folder.startsWith("/usr/lib"))
  );
}

/** A folder of links to all in `folder` but the system's headers. */
function withoutSystem(folder: string, scratch: string): string {
  const links = join(scratch, "libraries", folder);
  if (existsSync(links)) return links;
  mkdirSync(links, { recursive: true });
  for (const name of readdirSync(folder)) {
    const path = join(folder, name);
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
    if (isFile ? !systemText.test(readFileSync(path, "latin1")) : !systemEntry.test(name))
      symlinkSync(path, join(links, name));
  }
  return links;
}

/** The headers, staged so that a compiler reads the system headers of `target` and no others. */
export function stagedFor(
  target: Target,
  { source, flags }: StagedHeaders,
  sysroot: string | undefined,
  scratch: string,
): StagedHeaders {
  const system = systemHeadersOf(target, sysroot);
  const lent = (folder: string): string => {
    const real = existsSync(folder) ? realpathSync(folder) : "";
    const isSystems = sharedFolders.includes(real) || (isHostOnly(real) && existsSync(join(real, "bits")));
    return isSystems ? withoutSystem(real, scratch) : folder;
  };
  const multiarch = target.os === "linux" && sysroot === undefined ? [`/usr/include/${gccTriples[target.name]}`] : [];
  const libraries = [...multiarch, ...sharedFolders].filter((it) => existsSync(it)).map(lent);
  // Zig has some of Apple's libraries too, such as its zlib. A named header must be one version on every target.
  const ownCopy = (line: string, name: string): string => {
    const file = system?.isZigs && libraries.map((it) => join(it, name)).find((it) => existsSync(it));
    return file ? `#include "${file}"` : line;
  };
  const all = [
    // The scratch folder has no headers, so this only takes this machine's off the path.
    `--sysroot=${sysroot !== undefined && target.os === "darwin" ? sysroot : scratch}`,
    ...(system?.flags ?? []),
    ...flags.map((flag) => (flag.startsWith("-I") ? `-I${lent(flag.slice(2))}` : flag)),
    ...[...(system?.folders ?? []), ...libraries].flatMap((folder) => ["-idirafter", folder]),
  ];
  return { source: source.replace(/^#include <(.*)>$/gm, ownCopy), flags: all };
}
