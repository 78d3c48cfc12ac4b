// Loads a deferred file in the middle of a program, which must not notice. Only the build's stubs use this.
import { backend } from "../backend.ts";
import { builtin } from "../on-demand.ts";
import { copyOf, memcpy } from "../system/snapshot.ts";
import { hasUsedC, system, systemFunction } from "../system/symbols.ts";

/** What a deferred file exports: it is handed the files before it. */
type Part = (...handed: unknown[]) => object;

const errnoAddress = systemFunction(system.errnoFunction, [], "pointer", system.cLibrary);

/** A program may read `errno` through its address, and reading a file changes it. */
function keepingErrno<Result>(work: () => Result): Result {
  if (!hasUsedC()) return work();
  const address = errnoAddress();
  const saved = new Uint8Array(copyOf(address, 4));
  try {
    return work();
  } finally {
    memcpy()(address, backend.addressOf(saved), saved.length);
  }
}

function bytesOf(path: string): Uint8Array | undefined {
  try {
    // Bun takes some milliseconds to load `node:fs`.
    return process.versions.bun ? Bun.mmap(path, { shared: false }).slice() : builtin("node:fs").readFileSync(path);
  } catch {
    return undefined;
  }
}

function partFrom(bytes: Uint8Array, filename: string): Part {
  const module: { exports?: Part } = {};
  builtin("node:vm").compileFunction(new TextDecoder().decode(bytes), ["module"], { filename })(module);
  return module.exports as Part;
}

/**
 * What loads the file `name` of `folder`, through `load`. The file is also read now, which costs far less than parsing it.
 * That copy serves a program that has since run out of descriptors, given up its rights or had its packages replaced. A
 * bundle has no folder, and needs no copy.
 */
export function loaderOf(folder: string | undefined, name: string, load: () => Part): (...handed: unknown[]) => object {
  const path = `${folder}/${name}`;
  let spare = folder === undefined ? undefined : bytesOf(path);
  const loadOnce = (handed: readonly unknown[]): object => {
    try {
      return load()(...handed);
    } catch (error) {
      if (!spare) throw error;
      return partFrom(spare, path)(...handed);
    }
  };
  return (...handed) => {
    const loaded = keepingErrno(() => loadOnce(handed));
    spare = undefined;
    return loaded;
  };
}
