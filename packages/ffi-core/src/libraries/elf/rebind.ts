// Linux's loader looks for each symbol in the process before the library that asks for it. Node exports its own zlib,
// OpenSSL and libuv, and Bun part of libuv, so the system's copies would run half of the runtime's code on their own
// structs. `RTLD_DEEPBIND` is no cure: it binds the library to dead originals of `environ` and `std::cout`, it hides a
// preloaded allocator, and musl lacks it. So the library is loaded as usual, and the wrong bindings are put right.
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { storeAddress } from "../../system/snapshot.ts";
import { symbolNamedAt, systemAddress, systemFunction } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { closeLibrary, openLibrary } from "../dlfcn.ts";
import { type ElfObject, type Reference, SegmentKind } from "./object.ts";
import { isMusl, type LoadedObjects, programHandle } from "./process.ts";
import { isAllocator, isLanguageSupport, isSystemVersion } from "./shared-names.ts";

const dlvsym = once(() => backend.bind(systemAddress("dlvsym"), ["i64", "pointer", "pointer"], "pointer"));
const mprotect = systemFunction("mprotect", ["pointer", "pointer", "i32"], "i32");
const pageSize = once(systemFunction("getpagesize", [], "i32"));
const cLibrary = once(() => openLibrary(linux.cLibrary, linux.openFlags.lazy));

/** An object whose references are being looked at. */
interface Subject {
  readonly loaded: LoadedObjects;
  readonly object: ElfObject;
  /** Where its own symbols are: the library that was asked for, with its dependencies. */
  readonly scope: ModuleHandle;
  /** Its constructors have run, or it was in use before. */
  readonly hasRun: boolean;
  readonly hasOwnAllocator: boolean;
}

function ownDefinition({ scope }: Subject, { name, version }: Reference): number {
  return version && !isMusl() ? Number(dlvsym()(scope, name, version) ?? 0) : symbolNamedAt(scope, name);
}

/** Whether a reference that the loader bound to `bound` should lead to the library's `own` definition. */
function prefersOwn(subject: Subject, reference: Reference, bound: number, own: number): boolean {
  const { loaded, hasRun } = subject;
  const name = loaded.memory.text(reference.name);
  if (isAllocator(name) ? !subject.hasOwnAllocator : isLanguageSupport(name)) return false;
  // The program holds the live copy of such a library's variables, and may have replaced its functions on purpose.
  if (loaded.isStartUp(loaded.ownerOf(own))) return false;
  const holder = loaded.ownerOf(bound);
  if (loaded.isPreloaded(holder) && !isAllocator(name)) return false;
  // A library that was opened with `global` may share its variables and replace weak functions.
  if (!loaded.isStartUp(holder))
    return !hasRun && !reference.isVariable && !(reference.isWeak && reference.definition !== 0);
  // A library that defines `environ` or `optind` again still means the C library's.
  return !reference.isVariable || !isVariableOfC(loaded, reference.name);
}

function isVariableOfC(loaded: LoadedObjects, name: number): boolean {
  const address = symbolNamedAt(cLibrary(), name);
  return loaded.ownerOf(address)?.segmentAt(address)?.isWritable === true;
}

/** What a reference's slot should hold, if it holds something else. */
function correctionOf(subject: Subject, reference: Reference): number | undefined {
  const { loaded, object } = subject;
  const held = loaded.memory.i64(reference.slot) - reference.addend;
  if (held === reference.definition) return undefined;
  const own = ownDefinition(subject, reference);
  if (own === 0 || own === held) return undefined;
  const inProcess = symbolNamedAt(programHandle(), reference.name);
  // The library may have stored something else in its own table since it was loaded.
  if (reference.kind === "data" && subject.hasRun && held !== inProcess) return undefined;
  // Until its first use, a lazy call leads back into the object, to the code that asks the loader.
  const bound = reference.kind === "call" && object.segmentAt(held) ? inProcess : held;
  return bound && bound !== own && prefersOwn(subject, reference, bound, own) ? own + reference.addend : undefined;
}

/** What `mprotect` must be told to leave a page as the loader left it. */
function protectionOf(object: ElfObject, slot: number): number {
  const [READ, WRITE, EXECUTE] = [1, 2, 4];
  const relro = object.segmentAt(slot, SegmentKind.relro);
  // The loader protects only the whole pages of that segment.
  if (relro && slot < relro.end - (relro.end % pageSize())) return READ;
  const segment = object.segmentAt(slot);
  return READ | (segment?.isWritable === false ? 0 : WRITE) | (segment?.isExecutable ? EXECUTE : 0);
}

function store(object: ElfObject, slot: number, address: number): void {
  const protection = protectionOf(object, slot);
  const page = slot - (slot % pageSize());
  const protect = (as: number): boolean => (protection & 2 ? true : mprotect(page, slot + 8 - page, as) === 0);
  if (!protect(protection | 2)) throw new Error(`the system refuses to make the tables of ${object.path} writable`);
  storeAddress(slot, address);
  protect(protection);
}

/** Corrects one object, and gives the names that were bound wrongly. */
function rebindObject(subject: Subject): string[] {
  const { memory } = subject.loaded;
  const systemVersions = new Map([[0, false]]);
  const corrected: string[] = [];
  for (const reference of subject.object.references()) {
    const { version } = reference;
    if (!systemVersions.has(version)) systemVersions.set(version, isSystemVersion(memory.text(version)));
    const address = systemVersions.get(version) ? undefined : correctionOf(subject, reference);
    if (address === undefined) continue;
    store(subject.object, reference.slot, address);
    corrected.push(memory.text(reference.name));
  }
  return corrected;
}

/** Binds `root` and its dependencies to their own symbols, and gives the names that had been bound to the process's. */
export function rebind(
  loaded: LoadedObjects,
  root: ElfObject,
  { hasRun, hasOwnAllocator }: Pick<Subject, "hasRun" | "hasOwnAllocator">,
): string[] {
  if (loaded.isStartUp(root)) return [];
  const objects = loaded.withDependencies([root], (object) => !loaded.isStartUp(object));
  return [...objects].flatMap((object) => {
    if (loaded.all.indexOf(object) >= loaded.all.indexOf(root))
      return rebindObject({ loaded, object, scope: BigInt(root.map), hasRun, hasOwnAllocator });
    // Something else loaded this dependency, and it may outlive the root, so it gets only its own symbols.
    const scope = openLibrary(object.path, linux.openFlags.lazy | linux.openFlags.noLoad);
    if (!scope) return [];
    try {
      return rebindObject({ loaded, object, scope, hasRun: true, hasOwnAllocator: false });
    } finally {
      closeLibrary(scope);
    }
  });
}
