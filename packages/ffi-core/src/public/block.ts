// Memory that never moves, with a type.
import { bytesAt, copy, isRemote, zero } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Linked } from "@offsetof/layout-core/codec/codec";
import { fitted, sizeFor, sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { attemptEach, Fault, located } from "@offsetof/layout-core/fault";
import { expectType } from "@offsetof/layout-core/types/define";
import type { Infer, Input, IsBoxed } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf } from "@offsetof/layout-core/types/resolve";
import type { Identity } from "@offsetof/layout-core/types/traits";
import type { TypedArray, TypedArrayOver } from "@offsetof/layout-core/types/typed-pointers";
import { type Anchor, cutOff, type Draft } from "@offsetof/layout-core/view/anchor";
import { assignMembers } from "@offsetof/layout-core/view/record-view";
import type { View } from "@offsetof/layout-core/view/view";
import { thread } from "../calls/thread-state.ts";
import { detach } from "../memory/detach.ts";
import { type Found, find, measure } from "../memory/foreign.ts";
import { Holdings, holdings } from "../memory/holdings.ts";
import { asThing, bufferOwners, keeper, type Lendable, Loan, lend, lifetime, loan } from "../memory/loan.ts";
import { type Memory, type NearAllocation, offsetIn } from "../memory/memory.ts";
import { Thing } from "../memory/owner.ts";
import { handleMapOf, pointerMapOf } from "../memory/pointer-maps.ts";
import { inspect, printed } from "../memory/printed.ts";
import { readingScope, Scope } from "../memory/scope.ts";
import { type Keeper, Store } from "../memory/store.ts";
import { encodeDraft } from "../memory/temporary.ts";
import { arrayClassOver, bufferAt, expectAligned, expectArrayClass } from "../memory/typed-arrays.ts";
import { UseCount } from "../memory/use-count.ts";
import { blockKindsOf } from "../pointers/element-forms.ts";
import type { Linker } from "../pointers/linker.ts";
import { recordThings } from "../pointers/needs.ts";
import { expectRoom, liveView } from "./pointed-views.ts";

type Members<T> = IsBoxed<T> extends true ? { value: Input<T> } : Partial<Input<T>>;

/** Typed memory at a fixed address. It owns what its members point to, and is never freed by the collector. */
export interface Block<T extends Type = Type> extends Disposable {
  readonly address: bigint;
  /** In bytes. */
  readonly size: number;
  /**
   * The memory itself: reading and assigning its members reads and writes in place.
   *
   * Two look-ups of one element may give different views of the same memory, so tell elements apart by index. A count,
   * tag or union that decides which memory is owned cannot be assigned here: write the whole record.
   */
  readonly view: View<T>;
  /** A copy of the value. */
  read(): Infer<T>;
  /** Replaces the value, whole or not at all. */
  write(value: Input<T>): void;
  /**
   * Assigns some members, all or none, and leaves the others. It takes all that `write` takes.
   *
   * So TypeScript lets it store a typed array, a Block or a `number` in a member that reads as a `bigint`.
   */
  assign(members: Members<T>): void;
  /**
   * A typed array that is the memory itself: of its numbers, or else of its bytes. Freeing the Block detaches it.
   *
   * In Electron it is detached only once no call and no other Block is using the memory.
   */
  array(): TypedArrayOver<T>;
  /** The same with elements of a type that you name. */
  array<Element extends Type<number | bigint, never>>(element: Element): TypedArray<Element>;
  /** A copy of the bytes. */
  bytes(): Uint8Array;
  /**
   * Frees it, once no call is using it and C no longer has it as a `c.kept` argument. A second `free` throws; disposing of a freed Block does nothing.
   *
   * If a getter among a call's own arguments frees it, that call may be refused.
   */
  free(): void;
  /** For the type checker only: which pointers it passes for. */
  readonly "~to"?: Identity<T>;
}

export class NativeBlock<T extends Type> implements Block<T>, Lendable {
  readonly #type: T;
  readonly #linker: Linker;
  readonly #codec: Codec;
  readonly #address: number;
  /** Undefined for memory that C owns. */
  readonly #allocation: NearAllocation | undefined;
  /** It counts the calls that are using the memory. */
  readonly #loan: Loan;
  /**
   * Counts the other Blocks that point here. After `free()` they keep this memory, zeroed, but not what it pointed to.
   */
  readonly #pointers = new UseCount();
  /**
   * Counts the keepers that have this Block as a `c.kept` argument. `free()` releases nothing until they have ended.
   */
  #keepers: UseCount | undefined;
  /** What its pointers lead to. Undefined for a type that has none. */
  readonly #holdings: Holdings | undefined;
  /** The `c.kept` arguments that it is the keeper of. */
  #store: Store | undefined;
  /** By offset, checks for the next call, of pointers whose counts were assigned alone. */
  #unchecked: Map<number, () => void> | undefined;
  readonly #memory: Memory;
  readonly #anchor: Anchor & { readonly lender: Lendable };
  #view: View<T> | undefined;
  /** The buffer behind the typed arrays that `array()` gives. It is made on first use. */
  #buffer: ArrayBuffer | undefined;

  constructor(type: T, linker: Linker, address: number, allocation?: NearAllocation) {
    this.#type = type;
    this.#linker = linker;
    this.#codec = linker.codecOf(type);
    this.#address = address;
    this.#allocation = allocation;
    const { target, space } = linker;
    const [kinds, pointers] = [blockKindsOf(type, target), pointerMapOf(type, target)];
    // Memory that C owns may go on past the type, as the rest of an array does.
    const size = allocation?.size ?? (this.#codec.flexible ? Infinity : this.#codec.size);
    this.#loan = new Loan(kinds, address, size, { name: nameOf(type, target) });
    this.#loan.numbers = kinds;
    this.#loan.hasPointers = pointers !== null;
    const reach = allocation?.size ?? this.#measured();
    this.#memory = allocation?.memory ?? space.memoryAt(address, reach);
    this.#holdings = pointers ? new Holdings(space, address, reach, pointers, this.#loan) : undefined;
    if (this.#holdings) this.#holdings.handles = handleMapOf(type, target);
    const start = offsetIn(this.#memory, address);
    this.#anchor = {
      bytes: this.#memory,
      lives: undefined,
      lender: this,
      end: allocation && start + allocation.size,
      scope: () => readingScope(this.#holdings),
      draft: (codec, at, value, linked) => this.#draft(codec, at, value, linked),
      together: (commitAll) => {
        // As during a call, nothing is freed until the memory is idle again.
        this.#loan.enter();
        try {
          commitAll();
        } finally {
          if (this.#loan.leave()) this.#loan.releaseIfIdle();
        }
      },
      noteCount: (cell, member) => {
        this.#unchecked ??= new Map();
        this.#unchecked.set(cell.at, () => expectRoom(cell, member, linker));
      },
    };
    // So that `block.x = 1`, meant for the view, is an error.
    Object.preventExtensions(this);
  }

  get [Symbol.toStringTag](): "Block" {
    return "Block";
  }

  [inspect](): string {
    const [what, size] = [`Block ${this.#name}`, this.#allocation?.size];
    if (this.#loan.isOver) return printed(what, undefined, "freed");
    return printed(what, this.#address, size === undefined ? "borrowed" : `${size} byte${size === 1 ? "" : "s"}`);
  }

  get address(): bigint {
    return this.#using(() => BigInt(this.#address));
  }

  get size(): number {
    return this.#allocation?.size ?? this.#using(() => this.#measured());
  }

  get view(): View<T> {
    return this.#view ?? this.#newView();
  }

  read(): Infer<T> {
    return this.#using(() => {
      const { bytes, at, linked } = this.#found();
      return this.#codec.read(bytes, at, readingScope(this.#holdings), linked) as Infer<T>;
    });
  }

  write(value: Input<T>): void {
    this.#using(() => {
      this.#draft(this.#codec, this.#start, value, undefined, this.#allocation?.size).commit();
    });
  }

  assign(members: Members<T>): void {
    assignMembers(this.view as object, members);
    this.#takeOverFrom(members);
  }

  array(element?: Type): never {
    const { target, space } = this.#linker;
    if (element !== undefined) expectType(element, "Block.array");
    return this.#using(() => {
      const Form = element ? expectArrayClass(element, target) : arrayClassOver(this.#type, target);
      const { size } = this;
      if (size % Form.BYTES_PER_ELEMENT !== 0)
        throw new Fault(`its ${size} bytes are no whole number of ${nameOf(element as Type, target)}`, RangeError);
      expectAligned(this.#address, Form);
      const isNear = this.#isInOwnBuffer;
      if (this.#buffer?.byteLength !== size) {
        // The count in C's memory has changed.
        if (this.#buffer && !isNear) detach(this.#buffer);
        this.#buffer = isNear ? this.#memory.buffer : bufferAt(space, this.#address, size);
        bufferOwners.set(this.#buffer, this);
      }
      return new Form(this.#buffer, isNear ? this.#start : 0, size / Form.BYTES_PER_ELEMENT) as never;
    });
  }

  bytes(): Uint8Array {
    return this.#using(() => {
      const memory = this.#allocation?.memory ?? this.#linker.space.snapshotAt(this.#address, this.size);
      return bytesAt(memory, offsetIn(memory, this.#address), this.size).slice();
    });
  }

  free(): void {
    if (this.#loan.isOver) throw new Error(`${this.#name}: double free: this Block has already been freed`);
    // Ending a Block that is pointed to makes the next call check every Block that its arguments lead to.
    this.#loan.isPointedTo &&= this.#pointers.isInUse;
    this.#loan.end();
    cutOff(this.#anchor);
    this.#view = undefined;
    if (this.#buffer && !this.#isInOwnBuffer) detach(this.#buffer);
    const afterCalls = (): void => this.#loan.whenIdle(() => this.#release());
    const release = (): void => (this.#keepers ? this.#keepers.whenIdle(afterCalls) : afterCalls());
    // The call that led to this callback may have been given a typed array, which generated code does not count.
    if (this.#buffer && thread.callbackDepth > 0) queueMicrotask(release);
    else release();
  }

  [Symbol.dispose](): void {
    if (!this.#loan.isOver) this.free();
  }

  isAt(address: bigint): boolean {
    return address === BigInt(this.#address);
  }

  [lend](scope: Scope, isRead = true): Loan {
    if (this.#loan.isOver) throw new Fault(`use after free: this Block of ${this.#name} has been freed`, Error);
    if (scope.isCall) {
      if (isRead) this.#holdings?.expectSound();
      if (isRead) for (const check of this.#unchecked?.values() ?? []) check();
      this.#unchecked = undefined;
      this.#loan.add(scope);
    }
    if (this.#allocation?.size === 0 || this.#holdings?.hasEmptyBuffer) scope.noRoom();
    return this.#loan;
  }

  [asThing](isKept: boolean): Thing {
    const thing = new Thing("block", this.#address, this.#allocation?.size ?? Infinity, this);
    if (isKept) this.#keepers ??= new UseCount();
    thing.uses = isKept ? this.#keepers : this.#pointers;
    thing.life = this.#loan;
    return thing;
  }

  get [loan](): Loan {
    const lent = this.#loan;
    if (this.#holdings) lent.kind = this.#unchecked || this.#holdings.needsCare ? 0 : lent.numbers;
    return lent;
  }

  get [holdings](): Holdings | undefined {
    return this.#holdings;
  }

  get [keeper](): Keeper {
    this.#store ??= new Store();
    return { store: this.#store };
  }

  get [lifetime](): Anchor {
    return this.#anchor;
  }

  /**
   * Whether the memory is a JavaScript buffer, as in Electron. Detaching that frees it, so it must wait until it is
   * unused.
   */
  get #isInOwnBuffer(): boolean {
    return !this.#linker.space.isMapped && this.#allocation !== undefined && !isRemote(this.#memory);
  }

  get #name(): string {
    return nameOf(this.#type, this.#linker.target);
  }

  get #start(): number {
    return offsetIn(this.#memory, this.#address);
  }

  #newView(): View<T> {
    const made = (): unknown => liveView(this.#type, this.#linker.target, this.#anchor, this.#start, this.#name);
    this.#view = this.#using(made) as View<T>;
    return this.#view;
  }

  #found(): Found {
    const [codec, bytes, at] = [this.#codec, this.#memory, this.#start];
    if (this.#allocation && !isRemote(bytes))
      return { bytes, at, linked: fitted(codec, bytes, at, this.#allocation.size) };
    return find(this.#linker.space, codec, this.#address, this.#allocation?.size, undefined);
  }

  #measured(): number {
    return measure(this.#linker.space, this.#codec, this.#address, undefined);
  }

  #using<Result>(work: () => Result): Result {
    try {
      if (this.#loan.isOver) throw new Fault("use after free: this Block has been freed", Error);
      return work();
    } catch (error) {
      throw located(error, this.#name);
    }
  }

  /** `room` is how many bytes the value replaces, where that may be more than its own. */
  #draft(codec: Codec, at: number, value: unknown, linked: Linked, room?: number): Draft {
    const end = this.#anchor.end ?? (codec.flexible ? this.#start + this.#measured() : undefined);
    const size = end === undefined ? sizeFor(codec, value, linked) : sizeWithin(end - at, codec, value, linked);
    const scope = new Scope("held");
    const bytes = encodeDraft(codec, size, value, scope, linked);
    const commit = (): void => {
      try {
        if (this.#loan.isOver)
          throw new Fault("use after free: this Block was freed while the value was being read", Error);
        scope.deliver();
        const owned = this.#allocation && codec.release && this.#owned(codec, at, linked);
        copy(this.#memory, at, bytes, 0, size);
        if (room) zero(this.#memory, at + size, room - size);
        // A call that is running may still be reading the old value's memory.
        attemptEach(
          [
            () => owned && this.#loan.whenIdle(() => owned.end()),
            () => this.#holdings?.noteWrite(at - this.#start, room ?? size, scope.things),
          ],
          (step) => step(),
        );
        this.#takeOverFrom(value);
      } finally {
        scope.end();
      }
    };
    return { commit, discard: () => scope.end() };
  }

  /** Keeps the buffers that a record's addresses lie in, if C updated that record in an earlier call. */
  #takeOverFrom(value: unknown): void {
    const things = this.#holdings && recordThings.get(value as object);
    if (things) this.#holdings?.takeOver(things);
  }

  /** A scope that frees, when it ends, the owned memory that a value points to now. */
  #owned(codec: Codec, at: number, linked: Linked): Scope {
    const scope = readingScope(this.#holdings);
    try {
      codec.release?.(this.#memory, at, scope, codec.flexible?.open ? (this.#anchor.end as number) - at : linked);
    } catch (error) {
      scope.fail(error);
    }
    return scope;
  }

  #release(): void {
    const allocation = this.#allocation;
    const owned = allocation && this.#codec.release && this.#owned(this.#codec, this.#start, undefined);
    if (allocation && this.#pointers.isInUse) zero(this.#memory, this.#start, allocation.size);
    if (allocation) this.#pointers.whenIdle(allocation.free);
    if (this.#buffer && this.#isInOwnBuffer) this.#pointers.whenIdle(() => detach(this.#memory.buffer));
    try {
      attemptEach([() => owned?.end(), () => this.#holdings?.release(), () => this.#store?.release()], (step) =>
        step(),
      );
    } catch (error) {
      throw located(error, this.#name);
    }
  }
}
