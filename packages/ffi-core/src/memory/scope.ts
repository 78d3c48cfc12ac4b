// A scope is one lifetime: of a call, of a callback's run, or of a value in a Block. Pointer codecs take memory from it,
// and leave with it whatever must be undone when it ends.
import type { PointerScope } from "@offsetof/layout-core/codec/codec";
import { attemptEach, Fault, within } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { allocate } from "../system/heap.ts";
import { Chain } from "./chain.ts";
import { KnownRegions, type Region } from "./known-regions.ts";
import { loadPointer } from "./memory.ts";
import { emptyAddress, isEmptyAddress, writesWithNoRoom, wroteWithNoRoom } from "./no-room.ts";
import { returnOverflow, takeOverflow } from "./overflow.ts";
import { SCRATCH_SIZE, scratch, scratchAddress, takeScratch } from "./scratch.ts";
import { UseCount } from "./use-count.ts";

/**
 * - `call`: a synchronous call, whose memory is scratch.
 * - `async`: an async call.
 * - `callback`: the arguments of one run of a callback.
 * - `held`: what a Block points to.
 * - `result`: what a callback's results point to.
 * - `foreign`: memory that C owns, where nothing can be borrowed.
 */
export type ScopeKind = "call" | "async" | "callback" | "held" | "result" | "foreign";

const nothingHeld: ReadonlyMap<number, Region> = new Map();

/** What few scopes need, kept apart so that the others cost next to nothing. */
class Extras {
  readonly duties: (() => void)[] = [];
  readonly undoings: (() => void)[] = [];
  checks: (() => void)[] | undefined;
  #chain: Chain | undefined;
  #settled: Set<number> | undefined;
  regions: KnownRegions | undefined;
  /** Work that releasing has put off, so that a long list needs no deep stack. */
  releases: (() => void)[] | undefined;
  overflow: { next: number; end: number } | undefined;
  /** The scopes into which a union was copied that points to this one's memory. */
  sharers: UseCount | undefined;
  failure: { readonly error: unknown } | undefined;

  get chain(): Chain {
    this.#chain ??= new Chain();
    return this.#chain;
  }

  /** The addresses that have changed hands, or been looked at for that. */
  get settledAddresses(): Set<number> {
    this.#settled ??= new Set();
    return this.#settled;
  }
}

export class Scope implements PointerScope {
  readonly kind: ScopeKind;
  /** In a call, the state of the function's library. Function pointers that are read in it belong to that library. */
  readonly library: object | undefined;
  /** C has been given what was written, so what changed hands is no longer ours to take back. */
  isDelivered = false;
  isOver = false;
  /** The parameter that is being written, for an error that shows only once C has returned. */
  step = "";
  #extras: Extras | undefined;

  constructor(kind: ScopeKind, library?: object, regions?: KnownRegions) {
    this.kind = kind;
    this.library = library;
    if (regions) this.extras.regions = regions;
  }

  get extras(): Extras {
    this.#extras ??= new Extras();
    return this.#extras;
  }

  get isCall(): boolean {
    return this.kind === "call" || this.kind === "async";
  }

  /** The address of memory that lasts as long as the scope. It is not zeroed. */
  take(size: number, align: number): number {
    if (size === 0 && this.kind !== "foreign") return this.noRoom();
    if (this.kind === "call") {
      const at = takeScratch(size, align);
      return at >= 0 ? scratchAddress() + at : this.#takeOverflow(size, Math.max(align, 16));
    }
    this.expectOwner();
    const { address, free } = allocate(size, align);
    this.hold(address, size);
    this.atEnd(free);
    return address;
  }

  /** The address for a buffer of no bytes. A call throws if C writes there. */
  noRoom(): number {
    if (this.isCall) {
      const [before, { step }] = [writesWithNoRoom(), this];
      this.atReturn(() => {
        if (writesWithNoRoom() !== before) throw within(wroteWithNoRoom(), step);
      });
    }
    return emptyAddress();
  }

  /** Stops a value being collected until the scope ends. */
  keep(value: object): void {
    this.atEnd(() => value);
  }

  /**
   * The address that `make` gives, within a scope, for a value of the codec `_owner`. A scope that lasts long may give
   * the one that it made for the same value before.
   */
  reuse(_owner: object, _value: unknown, make: (scope: Scope) => number): number {
    return make(this);
  }

  /** Refuses to borrow for a scope that would not give back. */
  expectOwner(): void {
    if (this.kind !== "foreign") return;
    throw new Fault("nothing would own the memory behind this pointer: mark it c.owned, or write it through a Block");
  }

  /** Notes how large the memory at an address is, so that a count from C cannot lead past its end. */
  hold(address: number, size: number, lender?: Region["life"]): void {
    const regions = this.extras.regions ?? new KnownRegions();
    const region = { address, size, isLent: lender !== undefined, life: lender ?? this, scope: this };
    this.extras.regions = regions;
    regions.add(region);
    if (this.kind === "held") this.atEnd(() => regions.remove(region));
  }

  /** What we know of memory that is about to be read. It refuses memory that is known to be gone. */
  regionAt(address: number): Region | undefined {
    expectLive(address);
    // All empty buffers share one address, so the end of one must not take the others' region with it.
    if (isEmptyAddress(address)) return { address, size: 0, isLent: false, life: { isOver: false }, scope: this };
    const region = this.#extras?.regions?.startingAt(address);
    if (region?.life.isOver && !this.isCall) throw new Fault("it points to a Block that has been freed", Error);
    return region;
  }

  isLent(address: number): boolean {
    return this.#extras?.regions?.startingAt(address)?.isLent ?? false;
  }

  /** Whether something must be kept until it ends. */
  get borrows(): boolean {
    return this.#extras !== undefined && this.#extras.duties.length > 0;
  }

  get hasFailed(): boolean {
    return this.#extras?.failure !== undefined;
  }

  atEnd(duty: () => void): void {
    this.extras.duties.push(duty);
  }

  /** Has a call make a check as soon as C returns, before any of the caller's objects is updated. */
  atReturn(check: () => void): void {
    this.extras.checks = [...(this.extras.checks ?? []), check];
  }

  /** C has returned. */
  returned(): void {
    for (const check of this.#extras?.checks ?? []) check();
  }

  /** Takes back something that was to change hands, if C never gets it. */
  unlessDelivered(undo: () => void): void {
    this.extras.undoings.push(undo);
  }

  /** Keeps an error for the call to throw once C has returned. */
  fail(error: unknown): void {
    this.extras.failure ??= { error };
  }

  /** Does every duty, and throws the first thing that went wrong in the scope. */
  end(): void {
    this.isOver = true;
    const extras = this.#extras;
    if (!extras) return;
    const { duties, undoings } = extras;
    try {
      attemptEach(this.isDelivered ? duties.splice(0) : [...undoings.splice(0), ...duties.splice(0)], (duty) => duty());
    } catch (error) {
      this.fail(error);
    }
    if (extras.failure) throw extras.failure.error;
  }

  /** Ends it, once no other scope shares its memory. */
  retire(): void {
    const sharers = this.#extras?.sharers;
    if (sharers) sharers.whenIdle(() => this.end());
    else this.end();
  }

  settled<Result>(work: () => Result): Result {
    return this.#extras ? this.#extras.chain.settled(work) : work();
  }

  later(): PointerScope {
    return new LaterScope(this, this.#extras?.regions?.snapshot() ?? nothingHeld);
  }

  #takeOverflow(size: number, align: number): number {
    const { extras } = this;
    if (!extras.overflow || alignUp(extras.overflow.next, align) + size >= extras.overflow.end) {
      const buffer = takeOverflow(size + align);
      extras.overflow = { next: buffer.address, end: buffer.address + buffer.size };
      // Registered at address - 1, so that a look-up tells the buffer from its first value.
      this.hold(buffer.address - 1, buffer.size + 1);
      this.atEnd(() => returnOverflow(buffer));
    }
    const address = alignUp(extras.overflow.next, align);
    extras.overflow.next = address + size + 1;
    return address;
  }
}

const isInScratch = (address: number): boolean =>
  address >= scratchAddress() && address < scratchAddress() + SCRATCH_SIZE;

function finished(): Fault {
  return new Fault("it points into the memory of a finished call, which is gone", Error);
}

/** Whether an address is in the part of scratch that no running call has. */
export function isFinished(address: number): boolean {
  const offset = address - scratchAddress();
  return offset >= scratch.top && offset < SCRATCH_SIZE;
}

export function expectLive(address: number): void {
  if (isFinished(address)) throw finished();
}

/** For a union's members, which are decoded after the read that they came from. */
class LaterScope extends Scope {
  readonly #origin: Scope;
  readonly #held: ReadonlyMap<number, Region>;

  constructor(origin: Scope, held: ReadonlyMap<number, Region>) {
    super("foreign", origin.library);
    this.#origin = origin;
    this.#held = held;
  }

  override regionAt(address: number): Region | undefined {
    if (isEmptyAddress(address)) return super.regionAt(address);
    if (isInScratch(address) && this.#origin.isOver) throw finished();
    const exact = this.#held.get(address);
    const isAround = (region: Region): boolean => address >= region.address && address <= region.address + region.size;
    const around = exact ? [exact] : [...this.#held.values()].filter(isAround);
    if (!around.some(({ life }) => life.isOver)) return exact;
    throw this.#origin.isCall ? finished() : new Fault("it points into memory that its Block has freed", Error);
  }

  override later(): PointerScope {
    return this;
  }

  /** Nothing says which bytes are a pointer, so any that spell the address of something held are taken for one. */
  share(bytes: DataView, space: PointerScope, overwritten: number): void {
    const into = space as Scope;
    if (!(into.kind === "held" || into.kind === "result" || into.isCall)) return;
    for (let at = 0; at + 8 <= bytes.byteLength; at++) {
      const address = loadPointer(bytes, at);
      const isGone = isInScratch(address) || this.#held.get(address)?.life === this.#origin;
      if (isGone && this.#origin.isCall && this.#origin.isOver && at >= overwritten) {
        throw new Fault("it has a pointer into the memory of a finished call: assign that member again", Error);
      }
      // A BSTR points past its prefix.
      const keeper = (this.#held.get(address) ?? this.#held.get(address - 4))?.scope;
      if (keeper?.kind !== "held" || keeper.isOver) continue;
      into.reuse(LaterScope, keeper, (sharer) => {
        keeper.extras.sharers ??= new UseCount();
        keeper.extras.sharers.add(sharer);
        return address;
      });
    }
  }
}
