// A scope is the setting in which a value is read or written: a call, a callback's run, or an assignment to a Block.
// Pointer codecs take memory from it, give its owner what must be kept, and leave with it whatever must be undone.
import type { PointerScope } from "@offsetof/layout-core/codec/codec";
import { attemptEach, Fault, within } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { allocate } from "../system/heap.ts";
import { Chain } from "./chain.ts";
import { loadPointer } from "./memory.ts";
import { emptyAddress, isEmptyAddress, writesWithNoRoom, wroteWithNoRoom } from "./no-room.ts";
import { returnOverflow, takeOverflow } from "./overflow.ts";
import { type Finder, Owner, Thing, withParts } from "./owner.ts";
import type { PointerMap } from "./pointer-maps.ts";
import { SCRATCH_SIZE, scratch, scratchAddress, takeScratch } from "./scratch.ts";

/**
 * - `call`: a synchronous call, whose memory is scratch.
 * - `async`: an async call.
 * - `kept`: a `c.kept` argument of either.
 * - `callback`: the arguments of one run of a callback.
 * - `held`: a value on its way into a Block.
 * - `result`: a callback's result.
 * - `foreign`: memory that C owns, where nothing can be borrowed.
 */
export type ScopeKind = "call" | "async" | "kept" | "callback" | "held" | "result" | "foreign";

/** The function that a scope is a call of. */
export interface Callee {
  readonly name?: string;
  readonly address?: number;
  /** The state of its library. Function pointers and objects that are read in the call belong to that library. */
  readonly library?: object | undefined;
}

/** The state that few scopes need. It is made on first use, so that a plain call's scope costs almost nothing. */
class Extras {
  readonly duties: (() => void)[] = [];
  readonly undoings: (() => void)[] = [];
  deliveries: (() => void)[] | undefined;
  checks: (() => void)[] | undefined;
  #chain: Chain | undefined;
  /** Most calls settle one address, which needs no Set. */
  #firstSettled: number | bigint | undefined;
  #settled: Set<number | bigint> | undefined;
  /** Frees that are queued, so that a long list needs no deep stack. */
  releases: (() => void)[] | undefined;
  overflow: { next: number; end: number } | undefined;
  failure: { readonly error: unknown } | undefined;
  /** The handles that the call has produced, each with its parameter's step. They are listed only once this is set. */
  produced: { readonly handle: object; readonly step: string }[] | undefined;
  /** The first owned handle that each parameter has given. */
  outputs: Extras["produced"];

  get chain(): Chain {
    this.#chain ??= new Chain();
    return this.#chain;
  }

  /**
   * Notes that an owned address has been dealt with, so that it is released only once. False if it was noted before.
   */
  settle(address: number | bigint): boolean {
    if (address === this.#firstSettled) return false;
    if (this.#firstSettled === undefined) this.#firstSettled = address;
    else if (this.#settled?.has(address)) return false;
    else this.#settled = (this.#settled ?? new Set()).add(address);
    return true;
  }
}

export class Scope implements PointerScope {
  readonly kind: ScopeKind;
  readonly callee: Callee | undefined;
  /** C has been given what was written, so what changed hands is no longer ours to take back. */
  isDelivered = false;
  isOver = false;
  /** The parameter that is being written or read. */
  step = "";
  /** The handles, Blocks and buffers that C was given. Whatever C gives back may need them. */
  lent: unknown[] | undefined;
  /** C may leave an address in one of the caller's records or boxes, which then keeps what it points to. */
  leavesAddresses = false;
  #owner: Owner | undefined;
  readonly #isReader: boolean;
  #extras: Extras | undefined;

  /** A scope that reads a Block looks things up in that Block's `owner`, which it neither adds to nor releases. */
  constructor(kind: ScopeKind, callee?: Callee, owner?: Owner) {
    this.kind = kind;
    this.callee = callee;
    this.#owner = owner;
    this.#isReader = owner !== undefined;
  }

  get extras(): Extras {
    this.#extras ??= new Extras();
    return this.#extras;
  }

  get isCall(): boolean {
    return this.kind === "call" || this.kind === "async";
  }

  /** The call's own scope. That is this scope, unless this one serves a `c.kept` argument. */
  get call(): Scope {
    return this;
  }

  get things(): readonly Thing[] {
    return this.#owner?.things ?? [];
  }

  /** Keeps a thing until the scope ends, and notes its size, so that a count from C cannot lead past its end. */
  keep(thing: Thing): void {
    this.#owner ??= new Owner();
    this.#owner.keep(thing);
  }

  /** Notes a value that C is given in place. It cannot be collected until the scope ends. */
  noteLent(value: unknown): void {
    if (this.lent) this.lent.push(value);
    else this.lent = [value];
  }

  noteProduced(handle: object): void {
    this.#extras?.produced?.push({ handle, step: this.step });
  }

  /** The address of memory that lasts as long as the scope. It is not zeroed. `pointers` are those that it will hold. */
  take(size: number, align: number, pointers?: PointerMap | null): number {
    if (size === 0 && this.kind !== "foreign") return this.noRoom();
    if (this.kind === "call") {
      const at = takeScratch(size, align);
      return at >= 0 ? scratchAddress() + at : this.#takeOverflow(size, Math.max(align, 16));
    }
    this.expectOwner();
    const { address, free } = allocate(size, align);
    const thing = new Thing("copy", address, size, undefined, free);
    thing.pointers = pointers ?? undefined;
    this.keep(thing);
    return address;
  }

  /** Notes the size of memory that `take` gave. Only scratch is handed out without that. */
  noteSize(address: number, size: number): void {
    if (this.kind === "call" && size > 0) this.keep(new Thing("copy", address, size));
  }

  /** The address for a buffer of no bytes. A call throws if C writes there. */
  noRoom(): number {
    const { call } = this;
    if (call.isCall) {
      const [before, { step }] = [writesWithNoRoom(), call];
      call.atReturn(() => {
        if (writesWithNoRoom() !== before) throw within(wroteWithNoRoom(), step);
      });
    } else if (this.kind === "held") this.keep(emptyThing());
    return emptyAddress();
  }

  /**
   * The address of the copy that `make` makes for a value. `_maker` identifies the value's type, and is usually a
   * codec. A scope with a long-lived owner may return an earlier copy of the same value.
   */
  reuse(_maker: object, _value: unknown, make: () => number): number {
    return make();
  }

  /** Refuses to borrow memory in a `foreign` scope, where no owner would ever release it. */
  expectOwner(): void {
    if (this.kind !== "foreign") return;
    throw new Fault("nothing would own the memory behind this pointer: mark it c.owned, or write it through a Block");
  }

  /** The memory that starts at an address which is about to be read, if it is known. It refuses memory that is gone. */
  regionAt(address: number): Thing | undefined {
    expectLive(address);
    // All empty buffers share one address.
    if (isEmptyAddress(address)) return emptyThing();
    const thing = this.#owner?.at(address);
    if (!thing?.isMemory) return undefined;
    if (!this.isCall && thing.isGone) throw new Fault(`it points to ${thing.whyGone}`, Error);
    return thing;
  }

  /** The thing that this scope keeps at an address, whether or not it is readable memory. */
  thingAt(address: number): Thing | undefined {
    return this.#owner?.at(address);
  }

  /** Whether the scope holds memory, loans or duties, and so must not end early. */
  get borrows(): boolean {
    return (
      this.#owner !== undefined ||
      this.lent !== undefined ||
      (this.#extras !== undefined && this.#extras.duties.length > 0)
    );
  }

  get hasFailed(): boolean {
    return this.#extras?.failure !== undefined;
  }

  atEnd(duty: () => void): void {
    this.extras.duties.push(duty);
  }

  /** Runs `work` once every argument has been accepted, just before C gets them. */
  atDelivery(work: () => void): void {
    this.extras.deliveries = [...(this.extras.deliveries ?? []), work];
  }

  deliver(): void {
    if (this.#extras?.deliveries) for (const work of this.#extras.deliveries.splice(0)) work();
    this.isDelivered = true;
  }

  /** Runs `check` as soon as C returns, before any of the caller's objects is updated. */
  atReturn(check: () => void): void {
    this.extras.checks = [...(this.extras.checks ?? []), check];
  }

  /** C has returned. */
  returned(): void {
    if (this.#extras?.checks) for (const check of this.#extras.checks) check();
  }

  /** Runs `undo` at the end if C was never called, to take back a value that was to be handed over. */
  unlessDelivered(undo: () => void): void {
    this.extras.undoings.push(undo);
  }

  /** Keeps an error for the call to throw once C has returned. */
  fail(error: unknown): void {
    this.extras.failure ??= { error };
  }

  /** Does every duty, lets go of all that it keeps, and throws the first thing that went wrong in the scope. */
  end(): void {
    this.isOver = true;
    const [extras, owner] = [this.#extras, this.#owner];
    if (extras) {
      const { duties, undoings } = extras;
      try {
        attemptEach(this.isDelivered ? duties.splice(0) : [...undoings.splice(0), ...duties.splice(0)], (duty) =>
          duty(),
        );
      } catch (error) {
        this.fail(error);
      }
    }
    try {
      if (!this.#isReader) owner?.release();
    } catch (error) {
      this.fail(error);
    }
    if (this.#extras?.failure) throw this.#extras.failure.error;
  }

  settled<Result>(work: () => Result): Result {
    return this.#extras ? this.#extras.chain.settled(work) : work();
  }

  later(): PointerScope {
    return new LaterScope(this, this.#owner?.snapshot());
  }

  #takeOverflow(size: number, align: number): number {
    const { extras } = this;
    if (!extras.overflow || alignUp(extras.overflow.next, align) + size >= extras.overflow.end) {
      const buffer = takeOverflow(size + align);
      extras.overflow = { next: buffer.address, end: buffer.address + buffer.size };
      // The thing starts a byte early, so that a look-up by address tells the buffer from the first value in it.
      this.keep(new Thing("copy", buffer.address - 1, buffer.size + 1, undefined, () => returnOverflow(buffer)));
    }
    const address = alignUp(extras.overflow.next, align);
    extras.overflow.next = address + size + 1;
    return address;
  }
}

/** A scope for reading memory outside any call. `owner` knows what its pointers lead to. */
export function readingScope(owner?: Owner): Scope {
  const scope = new Scope("foreign", undefined, owner);
  scope.isOver = true;
  return scope;
}

const emptyThing = (): Thing => new Thing("copy", emptyAddress(), 0, emptyThing);

export const isInScratch = (address: number): boolean =>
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
  /** Finds among the things that the origin had then. */
  readonly #find: Finder | undefined;

  constructor(origin: Scope, find: Finder | undefined) {
    super("foreign", origin.callee);
    this.lent = origin.lent;
    this.#origin = origin;
    this.#find = find;
  }

  override regionAt(address: number): Thing | undefined {
    if (isEmptyAddress(address)) return super.regionAt(address);
    if (isInScratch(address) && this.#origin.isOver) throw finished();
    const around = this.#thingsAround(address).filter(({ isMemory }) => isMemory);
    const exact = around.findLast((thing) => thing.address === address);
    if (!(exact ? [exact] : around).some(({ isGone }) => isGone)) return exact;
    throw this.#origin.isCall ? finished() : new Fault("it points into memory that its Block has freed", Error);
  }

  override later(): PointerScope {
    return this;
  }

  /**
   * Has `scope` keep what a union's bytes point to. The arm in use is unknown, so any 8 bytes that equal an address in
   * a kept thing count as a pointer.
   */
  share(bytes: DataView, scope: PointerScope, overwritten: number): void {
    const [into, origin] = [scope as Scope, this.#origin];
    if (into.kind === "foreign" || into.kind === "callback" || !into.kind) return;
    const shared = new Set<Thing>();
    for (let at = 0; at + 8 <= bytes.byteLength; at++) {
      const address = loadPointer(bytes, at);
      const things = this.#thingsAround(address);
      const wasCopy = isInScratch(address) || things.some((thing) => thing.kind === "copy" && thing.isGone);
      if (wasCopy && origin.isCall && origin.isOver && at >= overwritten) {
        throw new Fault("it has a pointer into the memory of a finished call: assign that member again", Error);
      }
      for (const thing of things) if (!origin.isCall || thing.isLent) shared.add(thing);
    }
    if (!this.#find) return;
    for (const thing of withParts(shared, this.#find))
      if (!thing.isGone && into.thingAt(thing.address) !== thing) into.keep(thing);
  }

  #thingsAround(address: number): Thing[] {
    const things: Thing[] = [];
    this.#find?.(address, (thing) => things.push(thing));
    return things;
  }
}
