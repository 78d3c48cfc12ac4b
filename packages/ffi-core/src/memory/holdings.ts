// The owner for native memory that has pointers in it, such as a Block's. It keeps a thing while one of those pointers
// lies within the thing, whoever moved it there. It also keeps what the program last stored in each pointer, since C
// may have taken that address elsewhere.
import { Fault } from "@offsetof/layout-core/fault";
import { findListed, list } from "./directory.ts";
import { endings } from "./loan.ts";
import { type AddressSpace, loadPointer, offsetIn } from "./memory.ts";
import { isEmptyAddress } from "./no-room.ts";
import { type Finder, finderOf, Owner, type Thing, withParts } from "./owner.ts";
import type { PointerMap } from "./pointer-maps.ts";
import type { UseCount } from "./use-count.ts";

/** Memory with no more pointers and things than this is swept after every change. */
const SMALL = 48;
/** Each run of this many bytes in a new thing counts as one change, so that large buffers are released sooner. */
const BYTES_PER_CHANGE = 2 ** 12;
/** A call checks only this many of the things that a Block leads to. After a handle or a Block ends, it checks all. */
const MOST_CHECKED = 256;

/** C may be using what a Block points to, although the program has dropped the Block. */
const rooted = new Set<Holdings>();

/** The key of a Block's holdings. */
export const holdings: unique symbol = Symbol("offsetof.holdings");

export const holdingsOf = (value: unknown): Holdings | undefined =>
  (value as { [holdings]?: Holdings } | null | undefined)?.[holdings];

export class Holdings extends Owner {
  readonly #space: AddressSpace;
  readonly #address: number;
  readonly #size: number;
  readonly #pointers: PointerMap;
  /** The calls that are using the memory. */
  readonly #calls: UseCount;
  /** By offset, the address that the program last stored there. */
  readonly #stored = new Map<number, number>();
  /**
   * The buffers, Blocks and handles that the program stored. The program may end them while pointers still lead there.
   */
  readonly #lent = new Set<Thing>();
  /** Where the pointers of small memory lie. */
  readonly #offsets: number[] = [];
  #handleOffsets: number[] | undefined;
  #pointerCount: number | undefined;
  /**
   * The changes since the last sweep. A sweep waits for changes in proportion to its cost, so each takes constant time.
   */
  #changes = 0;
  #isSweepWaiting = false;
  #checkedAt = endings.count;
  #visit: object | undefined;
  /** Whether it points to a buffer of no bytes, where each call must look for a write. */
  hasEmptyBuffer = false;
  /** Those of the pointers that are handles. */
  handles: PointerMap | null = null;

  constructor(space: AddressSpace, address: number, size: number, pointers: PointerMap, calls: UseCount) {
    super();
    this.#space = space;
    this.#address = address;
    this.#size = size;
    this.#pointers = pointers;
    this.#calls = calls;
  }

  /** Notes that the program has written `size` bytes at an offset, and keeps the things that they point to. */
  noteWrite(offset: number, size: number, things: readonly Thing[]): void {
    const isFirst = this.things.length === 0;
    for (const thing of things) {
      if (thing.pointers && !thing.parts) {
        const parts: number[] = [];
        this.#readPointers(thing.address, 0, thing.size, thing.pointers, (address) => address && parts.push(address));
        thing.parts = parts;
      }
      const taken = this.#take(thing);
      if (taken.life) taken.life.isPointedTo = true;
      if (taken.isLent) this.#lent.add(taken);
    }
    const others = new Set<Thing>();
    this.#readPointers(this.#address, offset, offset + size, this.#pointers, (address, at) => {
      this.#changes++;
      if (address !== 0 || this.#stored.has(at)) this.#stored.set(at, address);
      if (address !== 0 && !this.at(address)) findListed(address, (thing) => others.add(thing));
    });
    if (others.size > 0) for (const thing of withParts(others, findListed)) this.#take(thing);
    if (isFirst) this.#changes = 0;
    else this.#sweepWhenDue();
  }

  /** Keeps each of `things` that a pointer now lies in. Large memory keeps them all, until its next sweep. */
  takeOver(things: readonly Thing[], find: Finder = finderOf(things)): void {
    let taken: Iterable<Thing> = things;
    if (this.#cost <= SMALL || this.#cost < things.length) {
      const found = new Set<Thing>();
      const add = (thing: Thing): void => void found.add(thing);
      this.#readPointers(this.#address, 0, this.#size, this.#pointers, (address) => address && find(address, add));
      taken = withParts(found, find);
    }
    for (const thing of taken) if (!thing.isGone) this.#take(thing);
    this.#sweepWhenDue();
  }

  /** The addresses of the handles that C has put in the memory, if there are any. Large memory is not searched. */
  newHandles(): number[] | undefined {
    if (!this.handles || this.#cost > SMALL) return undefined;
    if (!this.#handleOffsets) {
      const offsets: number[] = [];
      this.handles(0, 0, this.#size, (offset) => offsets.push(offset));
      this.#handleOffsets = offsets;
    }
    const bytes = this.#space.snapshotAt(this.#address, this.#size);
    const start = offsetIn(bytes, this.#address);
    let found: number[] | undefined;
    for (const offset of this.#handleOffsets) {
      const address = loadPointer(bytes, start + offset);
      if (address !== 0 && !this.at(address)) found = [...(found ?? []), address];
    }
    return found;
  }

  /** Whether the range is kept already, or no pointer lies in it. This allocates nothing, since every call asks. */
  isDoneWith(address: number, size: number): boolean {
    const known = this.at(address);
    if (known && known.size >= size && !known.isGone) return true;
    if (this.#cost > SMALL) return false;
    const bytes = this.#space.snapshotAt(this.#address, this.#size);
    const start = offsetIn(bytes, this.#address);
    for (const offset of this.#offsets) {
      const pointer = loadPointer(bytes, start + offset);
      if (pointer >= address && pointer <= address + (size === Infinity ? 0 : size)) return false;
    }
    return true;
  }

  /** Keeps a thing and returns it. If an equal thing is kept already, that is returned instead. */
  #take(thing: Thing): Thing {
    const known = this.at(thing.address);
    const isSame =
      thing.value !== undefined && known?.value === thing.value && known.size >= thing.size && !known.isGone;
    if (known && (isSame || known === thing)) return known;
    this.keep(thing);
    list(thing);
    this.#changes += 1 + (thing.end - thing.address) / BYTES_PER_CHANGE;
    this.hasEmptyBuffer ||= isEmptyAddress(thing.address);
    rooted.add(this);
    return thing;
  }

  /** The sweep waits for running calls, which may still be reading what the memory pointed to before. */
  #sweepWhenDue(): void {
    if (this.#isSweepWaiting || this.#changes === 0 || (this.#cost > SMALL && this.#changes * 2 < this.#cost)) return;
    this.#isSweepWaiting = true;
    this.#calls.whenIdle(() => this.#sweep());
  }

  /** Lets go of the things that no pointer leads to. */
  #sweep(): void {
    this.#isSweepWaiting = false;
    this.#changes = 0;
    if (this.things.length === 0) return;
    const needed = this.#reached(true);
    for (const thing of this.#lent) if (!needed.has(thing)) this.#lent.delete(thing);
    if (needed.size === this.things.length) return;
    this.hasEmptyBuffer &&= [...needed].some(({ address }) => isEmptyAddress(address));
    if (needed.size === 0) rooted.delete(this);
    this.keepOnly((thing) => needed.has(thing));
  }

  override release(): void {
    this.#lent.clear();
    this.#stored.clear();
    rooted.delete(this);
    super.release();
  }

  /** Whether a call must look for a write to a buffer of no bytes, or for something that is gone. */
  get needsCare(): boolean {
    return this.hasEmptyBuffer || (this.#lent.size > 0 && this.#firstGone(false) !== undefined);
  }

  /** Refuses to let C follow a pointer to something that the program stored and has since ended. */
  expectSound(): void {
    const gone = this.#firstGone(true);
    if (!gone) return;
    const cure = "assign that pointer anew, or set it to null";
    throw new Fault(`this Block points to ${gone.whyGone}: ${cure}`, Error);
  }

  get #cost(): number {
    if (this.#pointerCount === undefined) {
      let count = 0;
      this.#pointers(0, 0, this.#size, (offset) => count++ < SMALL && this.#offsets.push(offset));
      this.#pointerCount = count;
    }
    return this.#pointerCount + this.things.length;
  }

  /**
   * Finds an ended thing here, or in the Blocks that this one points to. With `isExact`, a pointer must still lie in
   * it.
   */
  #firstGone(isExact: boolean): Thing | undefined {
    if (!isExact && this.#lent.size <= SMALL) {
      let isLeaf = true;
      for (const thing of this.#lent) {
        if (thing.isGone) return thing;
        isLeaf &&= thing.kind !== "block";
      }
      if (isLeaf) return undefined;
    }
    let left = this.#checkedAt === endings.count ? MOST_CHECKED : Infinity;
    const queue: Holdings[] = [this];
    this.#visit = queue;
    for (const each of queue) {
      let isChecked = false;
      for (const thing of each.#lent) {
        if (--left < 0) return undefined;
        if (thing.isGone) {
          if (!isExact) return thing;
          const gone = isChecked ? undefined : each.#goneButPointedTo();
          if (gone) return gone;
          isChecked = true;
          continue;
        }
        const inner = thing.kind === "block" ? holdingsOf(thing.value) : undefined;
        if (!inner || inner.#visit === queue) continue;
        inner.#visit = queue;
        queue.push(inner);
      }
    }
    this.#checkedAt = endings.count;
    return undefined;
  }

  /** Finds an ended thing that a pointer still lies in. Ended things that no pointer lies in are no longer checked. */
  #goneButPointedTo(): Thing | undefined {
    const reached = this.#reached(false);
    for (const thing of this.#lent) {
      if (!thing.isGone) continue;
      if (reached.has(thing)) return thing;
      this.#lent.delete(thing);
    }
    return undefined;
  }

  /**
   * The things that the pointers lead to, through any copies. For a sweep that includes what the program stored, and a
   * buffer that C has read to its end.
   */
  #reached(isForSweep: boolean): Set<Thing> {
    const reached = new Set<Thing>();
    const find = finderOf(this.things);
    let pointer = 0;
    const add = (thing: Thing): void => {
      if (isForSweep || pointer === thing.address || pointer < thing.end) reached.add(thing);
    };
    const follow = (address: number): void => {
      pointer = address;
      if (address !== 0) find(address, add);
    };
    this.#readPointers(this.#address, 0, this.#size, this.#pointers, (address, at) => {
      follow(address);
      const stored = isForSweep ? this.#stored.get(at) : undefined;
      if (stored !== undefined && stored !== address) follow(stored);
    });
    for (const { kind, address, size, pointers, parts } of reached) {
      if (pointers && kind === "copy") this.#readPointers(address, 0, size, pointers, follow);
      if (parts && (isForSweep || kind !== "copy")) for (const part of parts) follow(part);
    }
    return reached;
  }

  #readPointers(
    start: number,
    from: number,
    to: number,
    map: PointerMap,
    visit: (address: number, at: number) => void,
  ): void {
    if (to <= from) return;
    const bytes = this.#space.snapshotAt(start + from, to - from);
    const origin = offsetIn(bytes, start + from) - from;
    map(0, from, to, (at) => visit(loadPointer(bytes, origin + at), at));
  }
}
