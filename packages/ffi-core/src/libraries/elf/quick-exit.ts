// On Linux, Bun ends by `quick_exit`, which neither runs a library's destructors and `atexit` functions nor writes what
// C's streams have buffered. We do both, as `exit` does on the other runtimes.
import { callWith } from "../../machine/calling.ts";
import { program } from "../../machine/program.ts";
import { once } from "../../once.ts";
import { systemAddress, systemFunction } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { mayEndBeforeProcess } from "../../system/thread-end.ts";
import { beforeExitListeners } from "../../threads/exit.ts";
import { closeLibrary } from "../dlfcn.ts";
import { type ElfObject, Tag } from "./object.ts";
import { isMusl, LoadedObjects } from "./process.ts";

/** The libraries that we have opened and not closed, once for each time. */
const opened: ModuleHandle[] = [];

/** Once the process is exiting, the set of objects whose destructors are due. All copies of offsetof share it. */
const DUE = Symbol.for("offsetof.dueDestructors");

const atQuickExit = (address: number): number =>
  isMusl() ? systemFunction("at_quick_exit")(address) : systemFunction("__cxa_at_quick_exit")(address, 0);

/** In the order of running. The last runs what the object gave to `atexit`, and the destructors of its C++ statics. */
function destructorsOf(object: ElfObject): number[] {
  const [array, size] = [object.table(Tag.FINI_ARRAY), object.tag(Tag.FINI_ARRAYSZ)];
  return Array.from({ length: size / 8 }, (_, index) => object.memory.i64(array + index * 8)).reverse();
}

/** The open libraries and their dependencies, each before all that it depends on. */
function openObjects(): ElfObject[] {
  const loaded = new LoadedObjects();
  const roots = opened.flatMap((handle) => loaded.withHandle(handle) ?? []).filter((root) => !loaded.isStartUp(root));
  const objects = new Set(roots.reverse().flatMap((root) => [...loaded.familyOf(root, false)]));
  // A library's family is larger than that of any of its dependencies.
  const sized = [...objects].map((object) => ({ object, size: loaded.familyOf(object, false).size }));
  return sized.sort((one, other) => other.size - one.size).map(({ object }) => object);
}

/** The program's `exit` listeners may still call C, so the destructors are left for `quick_exit` to run. */
function scheduleDestructors(): void {
  if (mayEndBeforeProcess()) return;
  const due: Set<number> = Reflect.get(process, DUE) ?? new Set();
  Reflect.set(process, DUE, due);
  const objects = openObjects().filter(({ map }) => !due.has(map));
  for (const { map } of objects) due.add(map);
  const addressOf = program((asm) => {
    asm.routine("finish", 0, () => {
      for (const destructor of objects.flatMap(destructorsOf)) callWith(asm, destructor);
      if (isMusl()) callWith(asm, systemAddress("fflush"), 0);
    });
  }, "process");
  atQuickExit(addressOf("finish"));
}

const finishAtExit = once(() => {
  beforeExitListeners(scheduleDestructors);
  return true;
});

/** glibc's `fcloseall` is the step of `exit` that flushes. Unlike `fflush(NULL)`, it waits for no thread that is reading. */
const flushAtExit = once(() => (isMusl() ? finishAtExit() : atQuickExit(systemAddress("fcloseall"))));

/** Has a library finished when the process exits. `handle` is 0 for one that came with the process. */
export function noteOpened(handle: ModuleHandle): void {
  if (!process.versions.bun) return;
  flushAtExit();
  if (!handle) return;
  opened.push(handle);
  finishAtExit();
}

/** Closes a library, unless its destructors are due at exit, for which it must stay loaded. */
export function closeUnlessExiting(handle: ModuleHandle): void {
  if (Reflect.has(process, DUE)) return;
  if (opened.includes(handle)) opened.splice(opened.indexOf(handle), 1);
  closeLibrary(handle);
}
