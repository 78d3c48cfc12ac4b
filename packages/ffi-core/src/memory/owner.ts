// One concept says how long everything lasts: an owner, and the things that it keeps. An owner is a call, a Block, a
// handle, a callback, a library, or a record that C updated. A thing is released when its last owner lets go of it.
import { attemptEach } from "@offsetof/layout-core/fault";
import { once } from "../once.ts";
import type { PointerMap } from "./pointer-maps.ts";
import type { UseCount } from "./use-count.ts";

/**
 * - `copy`: memory that we made for a value.
 * - `owned`: a copy that has changed hands. C may free it at any time, so it is never read again.
 * - `buffer`, `block`, `handle`: the user's own, passed in place.
 * - `token`: a function pointer, or the number that stands for a `c.object`. It has no bytes to read.
 */
export type ThingKind = "copy" | "owned" | "buffer" | "block" | "handle" | "token";

/** Something at an address that C may be using. */
export class Thing {
  readonly kind: ThingKind;
  readonly address: number;
  /** In bytes, or `Infinity` where that is not known. */
  readonly size: number;
  /** The JavaScript value behind it, which the collector must leave alone. */
  readonly value: unknown;
  /** For a Block or a handle: whether the user has freed or closed it. */
  life: { readonly isOver: boolean; isPointedTo: boolean } | undefined;
  /** For a Block: the count that puts off freeing it. It is raised while the thing has an owner. */
  uses: UseCount | undefined;
  /** For a copy that has pointers in it. */
  pointers: PointerMap | undefined;
  /** The addresses of other things that must last as long as this thing, even if its pointers change later. */
  parts: readonly number[] | undefined;
  /** Removes this thing from the directory (directory.ts). Undefined while it is not listed. */
  unlist: ((thing: Thing) => void) | undefined;
  #release: (() => void) | undefined;
  #owners = 0;
  #isReleased = false;

  constructor(kind: ThingKind, address: number, size: number, value?: unknown, release?: () => void) {
    this.kind = kind;
    this.address = address;
    this.size = size;
    this.value = value;
    this.#release = release;
  }

  /** The address after its last byte. Only its own address is known to lie in a thing of unknown size. */
  get end(): number {
    return this.size === Infinity ? this.address : this.address + this.size;
  }

  get isLent(): boolean {
    return this.kind === "buffer" || this.kind === "block" || this.kind === "handle";
  }

  /** Whether its bytes may be read, as far as its size says. */
  get isMemory(): boolean {
    return this.kind === "copy" || this.kind === "buffer" || this.kind === "block";
  }

  get whyGone(): string {
    if (this.kind === "buffer") return "a buffer that has been transferred or shrunk";
    return this.kind === "handle" ? "a handle that is closed" : "a Block that has been freed";
  }

  /** Whether it has been freed, closed or transferred, so that C must not use it. */
  get isGone(): boolean {
    if (this.life) return this.life.isOver;
    // A typed array has length 0 once its buffer is transferred, or has shrunk to less than the array.
    return this.kind === "buffer" ? sizeOfBuffer(this.value) < this.size : this.#isReleased;
  }

  addOwner(): void {
    if (this.#owners++ === 0) this.uses?.enter();
  }

  removeOwner(): void {
    if (--this.#owners > 0) return;
    this.#isReleased = true;
    this.unlist?.(this);
    this.unlist = undefined;
    if (this.uses?.leave()) this.uses.releaseIfIdle();
    this.#release?.();
  }
}

/** A `DataView` throws for the length of a buffer that is gone, where a typed array gives 0. */
export function sizeOfBuffer(value: unknown): number {
  if (!(value instanceof DataView)) return (value as ArrayBufferView).byteLength;
  try {
    return value.byteLength;
  } catch {
    return 0;
  }
}

/** Up to this many things, a linear search costs less than making a Map. */
const FEW = 8;

export class Owner {
  #things: Thing[] = [];
  /** For each address, the index of the latest thing there. It is made once there are more than a few. */
  #indexes: Map<number, number> | undefined;
  #snapshot: Finder | undefined;

  get things(): readonly Thing[] {
    return this.#things;
  }

  /**
   * Keeps a thing. It replaces an earlier thing at that address if both stand for one value, or the earlier is gone.
   */
  keep(thing: Thing): void {
    const index = thing.value === undefined ? -1 : this.#indexAt(thing.address);
    const old = index < 0 ? undefined : this.#things[index];
    thing.addOwner();
    this.#snapshot = undefined;
    if (old && (old.isGone || (old.value === thing.value && old.size <= thing.size))) {
      this.#things[index] = thing;
      old.removeOwner();
    } else if (old && old.value === thing.value) thing.removeOwner();
    else {
      this.#indexes?.set(thing.address, this.#things.length);
      this.#things.push(thing);
    }
  }

  /** The latest thing that starts at an address. */
  at(address: number): Thing | undefined {
    const index = this.#indexAt(address);
    return index < 0 ? undefined : this.#things[index];
  }

  /** A finder over the things that are kept now. It still finds them after they are released. */
  snapshot(): Finder {
    if (this.#snapshot) return this.#snapshot;
    const things = [...this.#things];
    const finder = once(() => finderOf(things));
    this.#snapshot = (address, found) => finder()(address, found);
    return this.#snapshot;
  }

  /** Lets go of every thing that fails the test. If releasing some throws, the first error is thrown at the end. */
  keepOnly(isNeeded: (thing: Thing) => boolean): void {
    const [needed, others]: [Thing[], Thing[]] = [[], []];
    for (const thing of this.#things) (isNeeded(thing) ? needed : others).push(thing);
    if (others.length === 0) return;
    this.#things = needed;
    this.#indexes = this.#snapshot = undefined;
    attemptEach(others, (thing) => thing.removeOwner());
  }

  release(): void {
    const things = this.#things;
    this.#things = [];
    this.#indexes = this.#snapshot = undefined;
    attemptEach(things, (thing) => thing.removeOwner());
  }

  #indexAt(address: number): number {
    const things = this.#things;
    if (things.length <= FEW) {
      let index = things.length - 1;
      while (index >= 0 && (things[index] as Thing).address !== address) index--;
      return index;
    }
    if (!this.#indexes) {
      this.#indexes = new Map();
      for (const [index, thing] of things.entries()) this.#indexes.set(thing.address, index);
    }
    return this.#indexes.get(address) ?? -1;
  }
}

/** Gives `found` the things that an address lies in. As in C, the address after a thing's last byte counts too. */
export type Finder = (address: number, found: (thing: Thing) => void) => void;

/**
 * Where many things overlap, the finder may give only the nearest and the one that reaches furthest. Keeping those two
 * keeps the memory.
 */
export function finderOf(things: readonly Thing[]): Finder {
  if (things.length <= FEW) {
    return (address, found) => {
      for (const thing of things) if (address >= thing.address && address <= thing.end) found(thing);
    };
  }
  const sorted = things.toSorted((a, b) => a.address - b.address);
  const starts = Float64Array.from(sorted, ({ address }) => address);
  let furthest = sorted[0] as Thing;
  const covers = sorted.map((thing) => {
    if (thing.end > furthest.end) furthest = thing;
    return furthest;
  });
  return (address, found) => {
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] as number) <= address) low = middle + 1;
      else high = middle;
    }
    const cover = covers[low - 1];
    if (!cover || cover.end < address) return;
    found(cover);
    for (let index = low - 1; index >= 0 && starts[index] === starts[low - 1]; index--) {
      const thing = sorted[index] as Thing;
      if (thing !== cover && address <= thing.end) found(thing);
    }
  };
}

/** Adds the `parts` of each thing to the set, and their parts in turn. It returns the same set. */
export function withParts(things: Set<Thing>, find: Finder): Set<Thing> {
  for (const { parts } of things) for (const address of parts ?? []) find(address, (part) => things.add(part));
  return things;
}
