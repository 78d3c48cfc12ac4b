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
import { assignMembers } from "@offsetof/layout-core/view/assign";
import type { View } from "@offsetof/layout-core/view/view";
import { thread } from "../calls/thread-state.ts";
import { detach } from "../memory/detach.ts";
import { type Found, find, measure } from "../memory/foreign.ts";
import { KnownRegions } from "../memory/known-regions.ts";
import {
  type Borrower,
  bufferOwners,
  type Lendable,
  type Lent,
  Loan,
  LoanKind,
  lend,
  lifetime,
  loan,
} from "../memory/loan.ts";
import { MemberScope, MemberScopes } from "../memory/member-scopes.ts";
import { type Memory, type NearAllocation, offsetIn } from "../memory/memory.ts";
import { inspect, printed } from "../memory/printed.ts";
import { Scope } from "../memory/scope.ts";
import { discard, encodeToTemporary } from "../memory/temporary.ts";
import { UseCount } from "../memory/use-count.ts";
import type { Linker } from "../pointers/linker.ts";
import { arrayClassOver, bufferAt, expectAligned, expectArrayClass } from "./arrays.ts";
import { liveView } from "./pointed-views.ts";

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
   * Frees it, once no call is using it. A second `free` throws; disposing of a freed Block does nothing.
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
  readonly #life = { isOver: false };
  readonly #regions = new KnownRegions();
  readonly #members = new MemberScopes();
  readonly #calls: Loan;
  readonly #pointers = new UseCount();
  readonly #memory: Memory;
  readonly #anchor: Anchor;
  #view: View<T> | undefined;
  /** What its typed arrays lie over, once there is one. */
  #buffer: ArrayBuffer | undefined;
  /** How many of its values point to a buffer of no bytes. */
  #empties = 0;

  constructor(type: T, linker: Linker, address: number, allocation?: NearAllocation) {
    this.#type = type;
    this.#linker = linker;
    this.#codec = linker.codecOf(type);
    this.#address = address;
    this.#allocation = allocation;
    // Memory that C owns may go on past the type, as the rest of an array does.
    this.#calls = new Loan(
      LoanKind.block,
      address,
      allocation?.size ?? (this.#codec.flexible ? Infinity : this.#codec.size),
    );
    this.#memory = allocation?.memory ?? linker.space.memoryAt(address, this.#measured());
    const start = offsetIn(this.#memory, address);
    this.#anchor = {
      bytes: this.#memory,
      lives: undefined,
      end: allocation && start + allocation.size,
      space: () => this.#reading(),
      draft: (codec, at, value, linked) => this.#draft(codec, at, value, linked),
    };
    // So that `block.x = 1`, meant for the view, is an error.
    Object.preventExtensions(this);
  }

  get [Symbol.toStringTag](): "Block" {
    return "Block";
  }

  [inspect](): string {
    const [what, size] = [`Block ${this.#name}`, this.#allocation?.size];
    if (this.#life.isOver) return printed(what, undefined, "freed");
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
      return this.#codec.read(bytes, at, this.#reading(), linked) as Infer<T>;
    });
  }

  write(value: Input<T>): void {
    this.#using(() => {
      const { size, commit } = this.#draft(this.#codec, this.#start, value, undefined);
      commit();
      if (this.#allocation) zero(this.#memory, this.#start + size, this.#allocation.size - size);
    });
  }

  assign(members: Members<T>): void {
    assignMembers(this.view as object, members);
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
    if (this.#life.isOver) throw new Error(`${this.#name}: double free: this Block has already been freed`);
    this.#life.isOver = true;
    cutOff(this.#anchor);
    this.#view = undefined;
    if (this.#buffer && !this.#isInOwnBuffer) detach(this.#buffer);
    this.#calls.size = 0;
    const release = (): void => this.#calls.whenIdle(() => this.#release());
    // The call that led to this callback may have been given a typed array, which generated code does not count.
    if (this.#buffer && thread.callbackDepth > 0) queueMicrotask(release);
    else release();
  }

  [Symbol.dispose](): void {
    if (!this.#life.isOver) this.free();
  }

  isAt(address: bigint): boolean {
    return address === BigInt(this.#address);
  }

  [lend](scope: Borrower): Lent {
    if (this.#life.isOver) throw new Fault(`use after free: this Block of ${this.#name} has been freed`, Error);
    const { size } = this.#calls;
    if (scope.isCall || scope.kind === "held") {
      (scope.isCall ? this.#calls : this.#pointers).add(scope);
      scope.hold(this.#address, this.#allocation?.size ?? Infinity, this.#life);
    }
    if ((this.#allocation?.size === 0 || this.#empties > 0) && scope instanceof Scope) scope.noRoom();
    return { address: BigInt(this.#address), size: size === Infinity ? undefined : size };
  }

  get [loan](): Loan {
    return this.#calls;
  }

  get [lifetime](): Anchor {
    return this.#anchor;
  }

  /** As in Electron. Detaching that buffer frees the memory, so it must wait until nothing uses it. */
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
      if (this.#life.isOver) throw new Fault("use after free: this Block has been freed", Error);
      return work();
    } catch (error) {
      throw located(error, this.#name);
    }
  }

  #reading(): Scope {
    const scope = new Scope("foreign", undefined, this.#members.isEmpty ? undefined : this.#regions);
    scope.isOver = true;
    return scope;
  }

  #draft(codec: Codec, at: number, value: unknown, linked: Linked): Draft & { readonly size: number } {
    const end = this.#anchor.end ?? (codec.flexible ? this.#start + this.#measured() : undefined);
    const size = end === undefined ? sizeFor(codec, value, linked) : sizeWithin(end - at, codec, value, linked);
    const scope = new MemberScope(codec.pointers ? this.#regions : undefined);
    const bytes = encodeToTemporary(codec, size, value, scope, linked);
    return { size, commit: () => this.#commit(codec, at, bytes, size, scope, linked), discard: () => discard(scope) };
  }

  /** Puts a value's bytes at `at`, and lets go of what the old value pointed to. */
  #commit(codec: Codec, at: number, bytes: DataView, size: number, scope: MemberScope, linked: Linked): void {
    if (this.#life.isOver) {
      scope.end();
      throw new Fault("use after free: this Block was freed while the value was being read", Error);
    }
    const stale = this.#members.takeWithin(at, codec.flexible ? Infinity : size);
    if (this.#allocation) stale.unshift(this.#owned(codec, at, linked));
    copy(this.#memory, at, bytes, 0, size);
    if (scope.hasNoRoom) {
      this.#countEmpties(1);
      scope.atEnd(() => this.#countEmpties(-1));
    }
    if (scope.borrows) this.#members.add(at, size, scope);
    // A call that is running may still be reading the old value's memory.
    this.#calls.whenIdle(() => attemptEach(stale, (old) => old.retire()));
  }

  /** Only the careful code looks for a write to a buffer of no bytes. */
  #countEmpties(change: number): void {
    this.#empties += change;
    this.#calls.kind = this.#empties > 0 ? 0 : LoanKind.block;
  }

  /** A scope that frees, when it ends, the owned memory that a value points to now. */
  #owned(codec: Codec, at: number, linked: Linked): Scope {
    const scope = new Scope("foreign", undefined, codec.release && this.#regions);
    try {
      codec.release?.(this.#memory, at, scope, codec.flexible?.open ? (this.#anchor.end as number) - at : linked);
    } catch (error) {
      scope.fail(error);
    }
    return scope;
  }

  #release(): void {
    const allocation = this.#allocation;
    const scopes = this.#members.takeWithin(this.#start, Infinity);
    if (allocation) scopes.unshift(this.#owned(this.#codec, this.#start, undefined));
    // Another Block that still points here keeps the memory, but nothing that it led to.
    if (allocation && this.#pointers.isInUse) zero(this.#memory, this.#start, allocation.size);
    if (allocation) this.#pointers.whenIdle(allocation.free);
    if (this.#buffer && this.#isInOwnBuffer) this.#pointers.whenIdle(() => detach(this.#memory.buffer));
    try {
      attemptEach(scopes, (scope) => scope.retire());
    } catch (error) {
      throw located(error, this.#name);
    }
  }
}
