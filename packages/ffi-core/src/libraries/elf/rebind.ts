// Linux's loader looks for each symbol in the process before the library that asks for it. Node exports its own zlib,
// OpenSSL and libuv, and Bun part of libuv, so the system's copies would run half of the runtime's code on their own
// structs. `RTLD_DEEPBIND` is no cure: it binds the library to dead originals of `environ` and `std::cout`, it hides a
// preloaded allocator, and musl lacks it. So the library is loaded as usual, and the wrong bindings are put right.
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { bindSystem, symbolNamedAt } from "../../system/symbols.ts";
import type { ModuleHandle } from "../../system/system.ts";
import { closeLibrary, openLibrary } from "../dlfcn.ts";
import type { ElfObject, Span } from "./object.ts";
import { isMusl, type LoadedObjects, programHandle } from "./process.ts";
import { type Stores, storeAll } from "./protection.ts";
import { type Reference, type ReferenceTest, visitReferences } from "./references.ts";
import { isAllocator, isLanguageSupport } from "./shared-names.ts";

const dlvsym = once(() => bindSystem("dlvsym"));
const cLibrary = once(() => openLibrary(linux.cLibrary, linux.constants.RTLD_LAZY));

/** The most wrongly bound names that a warning lists. */
const NAMED = 3;

/** An object whose references are being looked at. */
interface Subject {
  readonly loaded: LoadedObjects;
  readonly object: ElfObject;
  /** Where its own symbols are: the library that was asked for, with its dependencies. */
  readonly scope: ModuleHandle;
  /** Its constructors have run, or it was in use before. */
  readonly hasRun: boolean;
  /** The loader has left its calls to be bound at their first use. */
  readonly isLazy: boolean;
  readonly hasOwnAllocator: boolean;
  /** The address of our hook for the function at an address, if it has one. */
  hookFor(address: number): number | undefined;
}

const inProcess = ({ name }: Reference): number => symbolNamedAt(programHandle(), name);

function ownDefinition({ scope }: Subject, { name, version }: Reference): number {
  return version && !isMusl() ? Number(dlvsym()(scope, name, version) ?? 0) : symbolNamedAt(scope, name);
}

/** Whether a reference that the loader bound to `bound` should lead to the library's `own` definition. */
function prefersOwn(subject: Subject, reference: Reference, bound: number, own: number): boolean {
  const { loaded, hasRun } = subject;
  const allocates = isAllocator(reference.spelling);
  if (allocates ? !subject.hasOwnAllocator : isLanguageSupport(reference.spelling)) return false;
  // A definition in a start-up library is left alone: the program may hold the live copy of a variable, or replace a
  // function on purpose.
  if (own !== reference.definition && loaded.isStartUp(loaded.ownerOf(own))) return false;
  const holder = loaded.ownerOf(bound);
  if (loaded.isPreloaded(holder) && !allocates) return false;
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
  const { object } = subject;
  const { held } = reference;
  if (held === reference.definition) return undefined;
  const own = ownDefinition(subject, reference);
  if (own === 0 || own === held) return undefined;
  // The library may have stored something else in its own table since it was loaded.
  if (reference.kind === "data" && subject.hasRun && held !== inProcess(reference)) return undefined;
  // Until its first use, a lazy call leads back into the object, to the code that asks the loader.
  const bound = reference.kind === "call" && object.holds(held) ? inProcess(reference) : held;
  return bound && bound !== own && prefersOwn(subject, reference, bound, own) ? own + reference.addend : undefined;
}

/** `spans` are in order. */
function isInAny(spans: readonly Span[], address: number): boolean {
  for (let low = 0, high = spans.length; low < high; ) {
    const middle = (low + high) >> 1;
    const span = spans[middle] as Span;
    if (address < span.start) high = middle;
    else if (address >= span.end) low = middle + 1;
    else return true;
  }
  return false;
}

/**
 * A quick filter. It accepts the references that lead outside the library and its dependencies, and the calls that the
 * loader has yet to bind or that we hook.
 */
function suspectsOf({ object, isLazy, hookFor }: Subject, family: readonly Span[]): ReferenceTest {
  const { start, end } = object.span;
  return (kind, held, asksSystem) => {
    if (asksSystem || held === 0) return hookFor(held) !== undefined;
    if (held >= start && held < end) return isLazy && kind === "call";
    return !isInAny(family, held);
  };
}

/** Corrects one object, and gives the first names that were bound wrongly. */
function rebindObject(subject: Subject, family: readonly Span[]): string[] {
  const { object } = subject;
  const stores: Stores = { slots: [], addresses: [] };
  const corrected: string[] = [];
  visitReferences(object, suspectsOf(subject, family), (reference) => {
    const hook = subject.hookFor(reference.held);
    const address = hook ?? correctionOf(subject, reference);
    if (address === undefined) return;
    stores.slots.push(reference.slot);
    stores.addresses.push(address);
    if (!hook && corrected.length < NAMED) corrected.push(object.memory.text(reference.name));
  });
  storeAll(object, stores, subject.hasRun);
  return corrected;
}

/** Binds `root` and its dependencies to their own symbols. Gives the first names that had been bound to the process's. */
export function rebind(
  loaded: LoadedObjects,
  root: ElfObject,
  how: Pick<Subject, "hasRun" | "isLazy" | "hasOwnAllocator" | "hookFor">,
): string[] {
  if (how.hasRun && loaded.isStartUp(root)) return [];
  const members = [...loaded.familyOf(root, !how.hasRun)];
  const family = members.map(({ span }) => span).sort((one, other) => one.start - other.start);
  const fresh = new Set(loaded.all.slice(loaded.all.indexOf(root)));
  const corrected = members.flatMap((object) => {
    if (fresh.has(object)) return rebindObject({ loaded, object, scope: BigInt(root.map), ...how }, family);
    // Something else loaded this dependency, and it may outlive the root, so it gets only its own symbols.
    const scope = openLibrary(object.path, linux.constants.RTLD_LAZY | linux.constants.RTLD_NOLOAD);
    if (!scope) return [];
    try {
      return rebindObject(
        { ...how, loaded, object, scope, hasRun: true, isLazy: true, hasOwnAllocator: false },
        family,
      );
    } finally {
      closeLibrary(scope);
    }
  });
  return corrected.slice(0, NAMED);
}
