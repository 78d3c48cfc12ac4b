// A scope is one lifetime: of a call, of a callback's run, or of a value in a Block. Pointer codecs take memory from it,
// and leave with it whatever must be undone when it ends.
import type { Space } from "@offsetof/layout-core/codec/codec";
import { attemptEach, Fault } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import type { LibraryState } from "../calls/library-state.ts";
import { allocate } from "../system/heap.ts";
import { Chain } from "./chain.ts";
import { type Holding, Holdings } from "./holdings.ts";
import { Uses } from "./lending.ts";
import { returnOverflow, SCRATCH_SIZE, scratch, scratchAddress, takeOverflow, takeScratch } from "./scratch.ts";
import { loadPointer } from "./windows.ts";

/**
 * - `call`: a synchronous call, whose memory is scratch.
 * - `async`: an async call.
 * - `callback`: the arguments of one run of a callback.
 * - `held`: what a Block or a callback's result points to.
 * - `foreign`: memory that C owns, where nothing can be borrowed.
 */
export type ScopeKind = "call" | "async" | "callback" | "held" | "foreign";

const nothingHeld: ReadonlyMap<number, Holding> = new Map();

/** What few scopes need, kept apart so that the others cost next to nothing. */
class Extras {
  readonly duties: (() => void)[] = [];
  readonly undoings: (() => void)[] = [];
  #chain: Chain | undefined;
  #settled: Set<number> | undefined;
  holdings: Holdings | undefined;
  /** Work that releasing has put off, so that a long list needs no deep stack. */
  releases: (() => void)[] | undefined;
  overflow: { next: number; end: number } | undefined;
  /** The scopes into which a union was copied that points to this one's memory. */
  sharers: Uses | undefined;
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

export class Scope implements Space {
  readonly kind: ScopeKind;
  readonly library: LibraryState | undefined;
  /** C has been given what was written, so what changed hands is no longer ours to take back. */
  isDelivered = false;
  isOver = false;
  #extras: Extras | undefined;

  constructor(kind: ScopeKind, library?: LibraryState, holdings?: Holdings) {
    this.kind = kind;
    this.library = library;
    if (holdings) this.extras.holdings = holdings;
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

  /** Refuses to borrow for a scope that would not give back. */
  expectOwner(): void {
    if (this.kind !== "foreign") return;
    throw new Fault("nothing would own the memory behind this pointer: mark it c.owned, or write it through a Block");
  }

  /** Notes how large the memory at an address is, so that a count from C cannot lead past its end. */
  hold(address: number, size: number, lender?: Holding["life"]): void {
    const holdings = this.extras.holdings ?? new Holdings();
    const holding = { address, size, isLent: lender !== undefined, life: lender ?? this, scope: this };
    this.extras.holdings = holdings;
    holdings.add(holding);
    if (this.kind === "held") this.atEnd(() => holdings.remove(holding));
  }

  /** What we know of memory that is about to be read. It refuses memory that is known to be gone. */
  holdingAt(address: number): Holding | undefined {
    const offset = address - scratchAddress();
    if (offset >= scratch.top && offset < SCRATCH_SIZE) throw finished();
    const holding = this.#extras?.holdings?.startingAt(address);
    if (holding?.life.isOver && !this.isCall) throw new Fault("it points to a Block that has been freed", Error);
    return holding;
  }

  isLent(address: number): boolean {
    return this.#extras?.holdings?.startingAt(address)?.isLent ?? false;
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

  later(): Space {
    return new LaterScope(this, this.#extras?.holdings?.snapshot() ?? nothingHeld);
  }

  #takeOverflow(size: number, align: number): number {
    const { extras } = this;
    if (!extras.overflow || alignUp(extras.overflow.next, align) + size >= extras.overflow.end) {
      const buffer = takeOverflow(size + align);
      extras.overflow = { next: buffer.address, end: buffer.address + buffer.size };
      // From the byte before, so that it is never taken for the first thing that is put in it.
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

/** For a union's members, which are decoded after the read that they came from. */
class LaterScope extends Scope {
  readonly #origin: Scope;
  readonly #held: ReadonlyMap<number, Holding>;

  constructor(origin: Scope, held: ReadonlyMap<number, Holding>) {
    super("foreign", origin.library);
    this.#origin = origin;
    this.#held = held;
  }

  override holdingAt(address: number): Holding | undefined {
    if (isInScratch(address) && this.#origin.isOver) throw finished();
    const exact = this.#held.get(address);
    const isAround = (holding: Holding): boolean =>
      address >= holding.address && address <= holding.address + holding.size;
    const around = exact ? [exact] : [...this.#held.values()].filter(isAround);
    if (!around.some(({ life }) => life.isOver)) return exact;
    throw this.#origin.isCall ? finished() : new Fault("it points into memory that its Block has freed", Error);
  }

  override later(): Space {
    return this;
  }

  /** Nothing says which bytes are a pointer, so any that spell the address of something held are taken for one. */
  share(bytes: DataView, space: Space, overwritten: number): void {
    const into = space as Scope;
    if (!(into.kind === "held" || into.isCall)) return;
    for (let at = 0; at + 8 <= bytes.byteLength; at++) {
      const address = loadPointer(bytes, at);
      const isGone = isInScratch(address) || this.#held.get(address)?.life === this.#origin;
      if (isGone && this.#origin.isCall && this.#origin.isOver && at >= overwritten) {
        throw new Fault("it has a pointer into the memory of a finished call: assign that member again", Error);
      }
      // A BSTR points past its prefix.
      const keeper = (this.#held.get(address) ?? this.#held.get(address - 4))?.scope;
      if (keeper?.kind !== "held" || keeper.isOver) continue;
      keeper.extras.sharers ??= new Uses();
      keeper.extras.sharers.add(into);
    }
  }
}
