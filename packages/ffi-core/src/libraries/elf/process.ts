// All that the Linux loader has loaded, in its order: the program, what was preloaded, what those need, and the rest.
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { Snapshot } from "../../system/snapshot.ts";
import { symbolIn } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { openLibrary } from "../dlfcn.ts";
import { ElfObject, LinkMap } from "./object.ts";

/** The global scope. Unlike `RTLD_DEFAULT`, searching it does not stop the library that answers being unloaded. */
export const programHandle: () => ModuleHandle = once(() => openLibrary(null, linux.openFlags.lazy));

export const isMusl: () => boolean = once(() => symbolIn(programHandle(), "gnu_get_libc_version") === 0);

/** musl is its own loader, and stands in the list under that name. */
const isCLibrary = (object: ElfObject): boolean => /(^|\/)(libc\.so|ld-musl-)[^/]*$/.test(object.path);

export class LoadedObjects {
  readonly memory = new Snapshot();
  readonly all: ElfObject[] = [];
  readonly #preloadedEnd: number;
  readonly #startUpEnd: number;

  constructor() {
    for (let map = Number(programHandle()); map; map = this.memory.i64(map + LinkMap.next))
      this.all.push(new ElfObject(this.memory, map));
    const { needed } = this.program;
    const isLinked = (object: ElfObject): boolean =>
      isCLibrary(object) || needed.some((name) => object.answersTo(name));
    this.#preloadedEnd = Math.max(this.all.findIndex(isLinked), 1);
    const startUp = this.withDependencies(this.all.slice(0, this.#preloadedEnd + 1), () => true);
    this.#startUpEnd = this.all.findLastIndex((object) => startUp.has(object)) + 1;
  }

  get program(): ElfObject {
    return this.all[0] as ElfObject;
  }

  /** Whether it came with the process: the runtime, the libraries that it is linked with, and those preloaded. */
  isStartUp(object: ElfObject | undefined): boolean {
    return object !== undefined && this.all.indexOf(object) < this.#startUpEnd;
  }

  isPreloaded(object: ElfObject | undefined): boolean {
    return object !== undefined && object !== this.program && this.all.indexOf(object) < this.#preloadedEnd;
  }

  withHandle(handle: ModuleHandle): ElfObject | undefined {
    return this.all.find(({ map }) => map === Number(handle));
  }

  ownerOf(address: number): ElfObject | undefined {
    return this.all.find((object) => object.segmentAt(address));
  }

  /** The roots and all that they need, directly or not, through the objects that `isWanted` accepts. */
  withDependencies(roots: readonly ElfObject[], isWanted: (object: ElfObject) => boolean): Set<ElfObject> {
    const found = new Set(roots);
    const asked = new Set<string>();
    for (const { needed } of found) {
      for (const name of needed) {
        if (asked.has(name)) continue;
        asked.add(name);
        for (const object of this.all) if (object.answersTo(name) && isWanted(object)) found.add(object);
      }
    }
    return found;
  }
}
