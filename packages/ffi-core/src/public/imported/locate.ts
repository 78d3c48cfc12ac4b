// Finds a library by its path from a module that `tsc` or a bundler may have moved.
import { builtin } from "../../on-demand.ts";

/** Where a module was written. */
export interface Origin {
  /** Its folder, from the root of its package. */
  readonly folder: string;
  readonly package?: string;
}

/** The file that called `callee`. `import.meta.url` is lost in CommonJS, and some bundlers fix it as they build. */
export function fileThatCalled(callee: (...args: never[]) => unknown): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: 1 });
    const trace = new Error() as unknown as { stack?: NodeJS.CallSite[] };
    Error.captureStackTrace(trace, callee);
    const file = trace.stack?.[0]?.getFileName();
    return file?.startsWith("file:") ? builtin("node:url").fileURLToPath(file) : (file ?? undefined);
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** How far above a module its root may be, where no package.json marks that. */
const mostLevels = 2;

/** A folder and those above it, as far as the root of its package. Anyone may have put a library further up. */
function foldersFrom(start: string): string[] {
  const [{ existsSync, readFileSync }, { dirname, join }] = [builtin("node:fs"), builtin("node:path")];
  const folders = new Set([start]);
  for (const folder of folders) {
    const manifest = join(folder, "package.json");
    // A build's folder may have a package.json that only gives its "type".
    if (existsSync(manifest) && readFileSync(manifest, "utf8").includes('"name"')) return [...folders];
    folders.add(dirname(folder));
  }
  return [...folders].slice(0, 1 + mostLevels);
}

/**
 * The file at `path` from where the module is now, which is `file`, or else from where it was written. If there is
 * none, all the places, so that the loader's error lists them.
 */
export function locate(path: string, { folder, package: name }: Origin, file = process.execPath): string[] {
  const [{ existsSync }, { dirname, resolve }] = [builtin("node:fs"), builtin("node:path")];
  // In a single executable, the module is no file.
  const here = dirname(existsSync(file) && !/^(?:\/\$bunfs|B:.~BUN)/.test(file) ? file : process.execPath);
  const roots = foldersFrom(here);
  const installed = name === undefined ? [] : roots.map((root) => resolve(root, "node_modules", name));
  const places = [resolve(here, path), ...[...installed, ...roots].map((root) => resolve(root, folder, path))];
  const found = places.find((place) => existsSync(place));
  return found ? [found] : [...new Set(places)];
}
