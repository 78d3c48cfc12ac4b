// All that the Linux loader has loaded, in its order: the program, what was preloaded, what those need, and the rest.
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { Snapshot } from "../../system/snapshot.ts";
import { symbolIn } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { openLibrary } from "../dlfcn.ts";
import { ElfObject, fileOf, LinkMap } from "./object.ts";

/** The global scope. Unlike `RTLD_DEFAULT`, searching it does not stop the library that answers being unloaded. */
export const programHandle: () => ModuleHandle = once(() => openLibrary(null, linux.constants.RTLD_LAZY));

export const isMusl: () => boolean = once(() => symbolIn(programHandle(), "gnu_get_libc_version") === 0);

/** musl is its own loader, and stands in the list under that name. */
const isCLibrary = (object: ElfObject): boolean => /(^|\/)(libc\.so|ld-musl-)[^/]*$/.test(object.path);

/** The parts of the C library. They come with every process, so nothing is gained by looking for them. */
const isPartOfC = (name: string): boolean => /^(lib(c|m|dl|pthread)\.so|ld-linux)/.test(name);

function named(name: string): (object: ElfObject) => boolean {
  const file = fileOf(name);
  return (object) => object.answersTo(name, file);
}

/** The roots and all that they need, directly or not, as far as `find` gives an object for a name. */
function withDependencies(roots: readonly ElfObject[], find: (name: string) => ElfObject | undefined): Set<ElfObject> {
  const found = new Set(roots);
  const asked = new Set<string>();
  for (const { needed } of found) {
    for (const name of needed) {
      const object = asked.has(name) ? undefined : find(name);
      asked.add(name);
      if (object) found.add(object);
    }
  }
  return found;
}

/** What came with the process: the runtime, the libraries that it is linked with, and those preloaded. */
interface StartUp {
  readonly objects: ReadonlySet<ElfObject>;
  readonly preloaded: ReadonlySet<ElfObject>;
}

function startUpOf(all: readonly ElfObject[]): StartUp {
  const find = (name: string): ElfObject | undefined => all.find(named(name));
  const linked = new Set(all[0]?.needed.map(find));
  const firstLinked = Math.max(
    all.findIndex((object) => linked.has(object) || isCLibrary(object)),
    1,
  );
  const needed = withDependencies(all.slice(0, firstLinked + 1), find);
  const end = all.findLastIndex((object) => needed.has(object)) + 1;
  return { objects: new Set(all.slice(0, end)), preloaded: new Set(all.slice(1, firstLinked)) };
}

/** Found once, since start-up objects are never unloaded. */
let startUp: StartUp | undefined;

export class LoadedObjects {
  readonly memory = new Snapshot();
  readonly all: ElfObject[] = [...(startUp?.objects ?? [])];
  /** The objects that `ownerOf` has found so far. They are few, so they are searched first. */
  readonly #owners: ElfObject[] = [];

  constructor() {
    const after = (map: number): number => this.memory.i64(map + LinkMap.l_next);
    const last = this.all.at(-1);
    for (let map = last ? after(last.map) : Number(programHandle()); map; map = after(map))
      this.all.push(new ElfObject(map, this.memory));
  }

  get #startUp(): StartUp {
    startUp ??= startUpOf(this.all);
    return startUp;
  }

  /**
   * An object's family: itself and all its dependencies, except the start-up ones. With `isNew`, all later objects
   * count too.
   */
  familyOf(root: ElfObject, isNew: boolean): Set<ElfObject> {
    const roots = isNew ? this.all.slice(this.all.indexOf(root)) : [root];
    return withDependencies(roots, (name) => {
      const object = isPartOfC(name) ? undefined : this.all.findLast(named(name));
      return object && !roots.includes(object) && !this.isStartUp(object) ? object : undefined;
    });
  }

  get program(): ElfObject {
    return this.all[0] as ElfObject;
  }

  isStartUp(object: ElfObject | undefined): boolean {
    return this.#startUp.objects.has(object as ElfObject);
  }

  isPreloaded(object: ElfObject | undefined): boolean {
    return this.#startUp.preloaded.has(object as ElfObject);
  }

  withHandle(handle: ModuleHandle): ElfObject | undefined {
    return this.all.find(({ map }) => map === Number(handle));
  }

  ownerOf(address: number): ElfObject | undefined {
    const owners = this.#owners;
    for (let at = owners.length - 1; at >= 0; at--) if (owners[at]?.holds(address)) return owners[at];
    const owner = this.all.find((object) => object.holds(address));
    if (owner) owners.push(owner);
    return owner;
  }
}
