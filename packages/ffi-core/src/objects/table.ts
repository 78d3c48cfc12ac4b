// A table of functions, checked and laid out: which method stands in which slot, and how each is called.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { located } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { expectTable, rules } from "@offsetof/layout-core/types/define";
import type { Prototype } from "@offsetof/layout-core/types/model";
import { int } from "@offsetof/layout-core/types/scalars";
import { linkerFor } from "../linkers/native.ts";
import { NativeHandle } from "../pointers/handles.ts";
import { type Prepared, prepare } from "../signatures/prepared.ts";
import { expectSignature } from "../signatures/signature.ts";
import type { Method, Methods } from "./object-types.ts";

/** Whose rules the functions follow: C's, those of the target's C++ compiler, or COM's. */
export type Abi = "c" | "c++" | "com";

/** More slots than this are a mistake, such as an offset in bytes that was given for a slot. */
const MOST_SLOTS = 2 ** 16;

interface Entry {
  readonly key: string;
  /** `Interface.key`, for errors. */
  readonly name: string;
  /** Undefined for a slot that is only counted. */
  readonly method: Method | undefined;
  readonly isDestructor?: boolean;
}

export interface Table {
  readonly name: string;
  readonly abi: Abi;
  readonly base: Table | undefined;
  /** The table's own entries, without those of its base. */
  entries(): readonly Entry[];
}

/** An entry in its place on one target. */
export interface Placed extends Entry {
  readonly slot: number;
}

function expectMethod(given: unknown, name: string): Method {
  if (typeof given !== "object" || given === null) return expectSignature(given as Method, name);
  const { slot, ...signature } = given as Method;
  const foreign = ["symbol", "optional", "lazy", "charset", "macro"].find((option) => option in signature);
  if (foreign) throw new TypeError(`${name}: a method is found by its slot, so it has no option ${foreign}`);
  if (slot === undefined) return expectSignature(given, name);
  if (rules.count[1](slot) && slot < MOST_SLOTS) return { ...expectSignature(signature, name), slot };
  throw new TypeError(`${name}: slot must be a whole number from 0 to ${MOST_SLOTS - 1}`);
}

/**
 * Checks a user's methods, and returns a function that gives their entries. They are resolved late, since a method that
 * is given as a function may name an interface that is defined later. `complete` fills in a method's defaults.
 */
export function entriesOf(
  owner: string,
  abi: Abi,
  methods: Methods,
  complete: (method: Method) => Method = (method) => method,
): () => readonly Entry[] {
  const destructor = `~${owner}`;
  const hasDestructor = abi === "c++" && methods?.[destructor] === null;
  expectTable(
    hasDestructor ? Object.fromEntries(Object.entries(methods).filter(([key]) => key !== destructor)) : methods,
    owner,
  );
  const makers = Object.entries(methods).map(([key, given]): (() => Entry) => {
    const name = `${owner}.${key}`;
    if (given === null) return () => ({ key, name, method: undefined, isDestructor: key === destructor });
    if (key in NativeHandle.prototype || key === "kind" || key === "then")
      throw new TypeError(
        `${name}: every object needs that name for itself: choose another, since only its place counts`,
      );
    if (typeof given === "function") return () => ({ key, name, method: complete(expectMethod(given(), name)) });
    const method = complete(expectMethod(given, name));
    return () => ({ key, name, method });
  });
  let entries: readonly Entry[] | undefined;
  return () => {
    entries ??= makers.map((make) => make());
    return entries;
  };
}

/** MSVC has one slot, whose flag asks for the memory to be freed. In the Itanium ABI the second of two frees it. */
function destructorSlots(entry: Entry, target: Target): Entry[] {
  if (target.compiler === "msvc") return [{ ...entry, method: { args: [int] } }];
  return [
    { ...entry, key: `${entry.key} in place`, isDestructor: false },
    { ...entry, method: {} },
  ];
}

/** All of a table's entries, those of its base first, in the order of their slots. */
export const layOut: (table: Table, target: Target) => readonly Placed[] = cachedPerTarget((table: Table, target) => {
  const placed = table.base ? [...layOut(table.base, target)] : [];
  // A derived class's destructor overrides that of its base, and takes no slot of its own.
  const inheritsDestructor = placed.some(({ isDestructor }) => isDestructor);
  const entries = table
    .entries()
    .flatMap((entry) => (!entry.isDestructor ? entry : inheritsDestructor ? [] : destructorSlots(entry, target)));
  let next = (placed.at(-1)?.slot ?? -1) + 1;
  for (const entry of entries) {
    const slot = entry.method?.slot ?? next;
    const rival = placed.find((other) => other.slot === slot || other.key === entry.key);
    if (rival?.slot === slot) throw new TypeError(`${entry.name}: slot ${slot} belongs to ${rival.name}`);
    if (rival) throw new TypeError(`${entry.name}: ${rival.name} has a slot already, so list only the new methods`);
    placed.push({ ...entry, slot });
    next = slot + 1;
  }
  return placed.sort((a, b) => a.slot - b.slot);
});

/** A method's signature, with the object as its first parameter. */
export function prepareMethod(prototype: Prototype, name: string, abi: Abi, target: Target): Prepared {
  const linker = linkerFor(target);
  const isMicrosoft = abi === "com" ? target.os === "windows" : abi === "c++" && target.compiler === "msvc";
  try {
    // It is first prepared without `this`, so that an error numbers the parameters as the user wrote them.
    const args = prototype.args?.map((type) => (type?.["~kept"]?.by === "this" ? type["~kept"].type : type));
    prepare({ ...prototype, ...(args && { args }) }, linker);
    return prepare(prototype, linker, isMicrosoft ? "microsoft" : "function");
  } catch (error) {
    throw located(error, name);
  }
}
