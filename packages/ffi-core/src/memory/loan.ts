// What passes to C in place: Blocks, Callbacks, Handles, Pins and the runtime's own buffers. Each has a `Loan`, which
// the careful call takes through `borrow`, and generated code by testing its numbers.
import { expectAttached, formOf } from "@offsetof/layout-core/codec/bytes";
import type { Lifetime } from "@offsetof/layout-core/view/anchor";
import { backend } from "../backend.ts";
import "../dispose.ts";
import { sizeOfBuffer, Thing } from "./owner.ts";
import { addressOfArray } from "./primitives.ts";
import type { Scope } from "./scope.ts";
import type { Keeper } from "./store.ts";
import { UseCount } from "./use-count.ts";

/** Registered, so that a copy of the library can borrow what another has made. The number changes when the protocol does. */
export const lend: unique symbol = Symbol.for("offsetof.lend 2");

/** The key of the method that describes a lendable to an owner. */
export const asThing: unique symbol = Symbol.for("offsetof.asThing");

/** The key of a Block's {@link Keeper}. */
export const keeper: unique symbol = Symbol.for("offsetof.keeper");

/**
 * The key of a lendable's {@link Loan}. It is not registered, so another copy of the library takes the careful path.
 */
export const loan: unique symbol = Symbol("offsetof.loan");

/** The key of the `Lifetime` through which views learn that a lendable is closed. */
export const lifetime: unique symbol = Symbol("offsetof.lifetime");

export interface Lendable {
  readonly [Symbol.toStringTag]: "Block" | "Callback" | "Handle" | "Pin";
  readonly [loan]?: Loan;
  readonly [lifetime]?: Lifetime;
  readonly [keeper]?: Keeper;
  isAt(address: bigint): boolean;
  /** Refuses if it is closed. In a call, closing it waits until the scope ends. `isRead`: C will look at what it holds. */
  [lend](scope: Scope, isRead?: boolean): Loan;
  /** `isKept`: C keeps it, so all of it must last, and not only its address. */
  [asThing]?(isKept: boolean): Thing | undefined;
}

export function isLendable(value: unknown): value is Lendable {
  return typeof value === "object" && value !== null && lend in value;
}

export function isA(kind: Lendable[typeof Symbol.toStringTag], value: unknown): value is Lendable {
  return isLendable(value) && value[Symbol.toStringTag] === kind;
}

/**
 * A bit for each kind of value that can be lent. Bits 4 to 15 are the classes of typed arrays, and `block` has a bit
 * for each kind of number.
 */
export const LoanKind = { handle: 2, callback: 4, untyped: 8, block: 0xff0000, any: -1 } as const;

export const typedArrayForms: readonly string[] =
  "Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 BigInt64 BigUint64 Float16 Float32 Float64"
    .split(" ")
    .map((name) => `${name}Array`);

const formBits = new Map<string | undefined, number>(typedArrayForms.map((form, index) => [form, 16 << index]));

export const kindsOfForms = (forms: readonly string[]): number =>
  forms.reduce((kinds, form) => kinds | (formBits.get(form) ?? 0), 0);

/** A callback's trampoline, which each call that borrowed it asks about calls from a wrong thread. */
export interface Watched {
  readonly hasWrongThreadCall: boolean;
  expectNoWrongThreadCall(): void;
}

interface LoanOptions {
  readonly name?: string;
  readonly watched?: Watched;
}

/**
 * Counts the handles and Blocks that ended after a Block had pointed to them. A change makes calls check Blocks anew.
 */
export const endings = { count: 0 };

export class Loan extends UseCount {
  /** Its bit of {@link LoanKind}, or 0 while only the careful code may lend it. */
  kind: number;
  /** Rounded for a pseudo-handle such as -1. `low` and `high` are always exact. */
  address: number;
  low: number;
  high: number;
  /** In bytes, and `Infinity` for what is not data. It is 0 once the lender is closed, which fails every test. */
  size: number;
  /** Not 0 for a typed array, whose size is this times the length that it has now. */
  readonly unit: number;
  /** A handle's kind, a callback's outline, or the name of a Block's type. */
  readonly name: string | undefined;
  /** The handle is closed, or the Block is freed. */
  isOver = false;
  /** A Block has pointed to it. */
  isPointedTo = false;
  /** It is a Block with pointers in it. */
  hasPointers = false;
  /** For a Block: its `kind` whenever generated code may lend it. */
  numbers = 0;
  /** For a handle: the address of the C function that closes it, or 0. */
  closer = 0;
  readonly #watched: Watched | undefined;

  constructor(kind: number, address: number | bigint, size: number, options?: LoanOptions, unit = 0) {
    super();
    this.kind = kind;
    this.address = Number(address);
    const isExact = typeof address === "number" || this.address < 2 ** 53;
    this.low = isExact ? this.address | 0 : Number(BigInt.asIntN(32, address));
    this.high = isExact ? (this.address / 2 ** 32) | 0 : Number(BigInt.asIntN(32, address >> 32n));
    this.size = size;
    this.unit = unit;
    this.name = options?.name;
    this.#watched = options?.watched;
  }

  /** Whether this is the loan of a typed array whose address has not been looked up yet. */
  get isUnplaced(): boolean {
    return this.unit !== 0 && this.address === 0;
  }

  get exactAddress(): bigint {
    return this.address < 2 ** 53 ? BigInt(this.address) : (BigInt(this.high >>> 0) << 32n) | BigInt(this.low >>> 0);
  }

  /** Marks the handle as closed, or the Block as freed. */
  end(): void {
    this.isOver = true;
    this.size = 0;
    if (this.isPointedTo) endings.count++;
  }

  movedTo(address: number): this {
    this.address = address;
    this.low = address | 0;
    this.high = (address / 2 ** 32) | 0;
    return this;
  }

  /** Ends a call's use, and tells whether {@link settle} has work to do. */
  giveBack(): boolean {
    return this.leave() || this.#watched?.hasWrongThreadCall === true;
  }

  settle(): void {
    try {
      this.#watched?.expectNoWrongThreadCall();
    } finally {
      this.releaseIfIdle();
    }
  }
}

const nullLoan: Loan = new Loan(LoanKind.any, 0, Infinity);

/** Asking for an address costs as much as a whole call, so the loans of arrays that are passed often are cached. */
const knownViews = new WeakMap<object, Loan>();

/**
 * Caching a loan costs far more than looking up an address, and many arrays are passed only once. So an array is cached
 * after repeated misses at its address.
 */
const [missedAt, missesAt] = [new Float64Array(64), new Int32Array(64)];
/** One miss in this many is cached anyway. That serves arrays that share a slot, or whose address is not known. */
const CACHED_ANYWAY = 2039;
const misses = { left: CACHED_ANYWAY };

function isWorthCaching(address: number): boolean {
  const slot = ((address >> 3) ^ (address >> 9)) & 63;
  missesAt[slot] = missedAt[slot] === address ? (missesAt[slot] as number) + 1 : 1;
  missedAt[slot] = address;
  if (--misses.left > 0) return missesAt[slot] === 3;
  misses.left = CACHED_ANYWAY;
  return true;
}

/** An engine may move what it resizes, as JavaScriptCore does with a WebAssembly memory. */
const canMove = (buffer: object): boolean =>
  Boolean(Reflect.get(buffer, "resizable") || Reflect.get(buffer, "growable"));

const arrayLoan = (view: Uint8Array, form: string, address: number): Loan =>
  new Loan(formBits.get(form) ?? LoanKind.untyped, address, 0, undefined, view.BYTES_PER_ELEMENT);

/**
 * One reusable loan for each class of typed array, for arrays that are not cached. The next such array overwrites it.
 */
const passingLoans = new Map<string | undefined, Loan>();
let lastPassing: { readonly form: string; readonly loan: Loan } | undefined;

function uncachedLoan(value: unknown): Loan | undefined {
  const form = formOf(value);
  const view = value as Uint8Array;
  if (form === undefined || view.length === 0) return undefined;
  const address = addressOfArray(view);
  const passing = form === lastPassing?.form ? lastPassing.loan : passingLoans.get(form);
  const isCached = isWorthCaching(address) && !canMove(view.buffer);
  if (passing && form !== lastPassing?.form) lastPassing = { form, loan: passing };
  if (passing && !isCached) return passing.movedTo(address);
  const made = arrayLoan(view, form, address);
  if (isCached) knownViews.set(view, made);
  else passingLoans.set(form, made);
  return made;
}

/** The loan of null or of a typed array that has elements, or undefined for any other value. */
export function plainLoan(value: unknown): Loan | undefined {
  if (value === null) return nullLoan;
  return knownViews.get(value as object) ?? uncachedLoan(value);
}

/** One loan for each class of typed array, with address 0, for arrays whose address the native call will look up. */
const unplacedLoans = new Map<string | undefined, Loan>();
let lastUnplaced: { readonly form: string; readonly loan: Loan } | undefined;

function unplacedLoan(value: unknown): Loan | undefined {
  const form = formOf(value);
  if (form === undefined || misses.left === 1) return uncachedLoan(value);
  misses.left--;
  if (form !== lastUnplaced?.form) {
    const loan = unplacedLoans.get(form) ?? arrayLoan(value as Uint8Array, form, 0);
    unplacedLoans.set(form, loan);
    lastUnplaced = { form, loan };
  }
  return lastUnplaced.loan;
}

/** As {@link plainLoan}, but it does not ask for an address that it has not cached. */
export function knownOrUnplacedLoan(value: unknown): Loan | undefined {
  if (value === null) return nullLoan;
  return knownViews.get(value as object) ?? unplacedLoan(value);
}

/** The Block whose memory a buffer lies over. */
export const bufferOwners: WeakMap<object, Lendable> = new WeakMap();

function bufferLoan(buffer: ArrayBufferView | ArrayBuffer): Loan {
  const typed = plainLoan(buffer);
  const address = typed?.address ?? backend.addressOf(ArrayBuffer.isView(buffer) ? buffer : new Uint8Array(buffer));
  return new Loan(typed?.kind ?? LoanKind.untyped, address, buffer.byteLength);
}

export const blockBehind = (buffer: ArrayBufferView | ArrayBuffer): Lendable | undefined =>
  bufferOwners.get(ArrayBuffer.isView(buffer) ? buffer.buffer : buffer);

/** What an owner keeps for a value that passes in place. Undefined if there is nothing to keep. */
export function thingOf(value: Lendable | ArrayBufferView | ArrayBuffer): Thing | undefined {
  if (isLendable(value)) return value[asThing]?.(false);
  if (sizeOfBuffer(value) === 0) return undefined;
  const { address, size } = bufferLoan(value);
  return blockBehind(value)?.[asThing]?.(false) ?? new Thing("buffer", address, size, value);
}

function borrowBuffer(buffer: ArrayBufferView | ArrayBuffer, scope: Scope): Loan {
  expectAttached(buffer);
  // An empty buffer may have no address, and NULL would say something else to C.
  if (buffer.byteLength === 0) return new Loan(LoanKind.untyped, scope.noRoom(), 0);
  scope.expectOwner();
  const lent = bufferLoan(buffer);
  const thing = new Thing("buffer", lent.address, lent.size, buffer);
  const block = blockBehind(buffer);
  if (block) thing.parts = [borrow(block, scope, false).address];
  scope.call.noteLent(buffer);
  scope.keep(thing);
  return lent;
}

/** Pins a value for as long as the scope's owner needs it. The loan gives its address and size. */
export function borrow(value: Lendable | ArrayBufferView | ArrayBuffer, scope: Scope, isRead = true): Loan {
  if (!isLendable(value)) return borrowBuffer(value, scope);
  const lent = value[lend](scope.call, isRead);
  scope.call.noteLent(value);
  // For a call, `noteLent` is enough to keep a handle. A Block also needs a thing, which records its size.
  const isListed = scope.kind === "foreign" || (scope.isCall && !isA("Block", value));
  const thing = isListed ? undefined : value[asThing]?.(scope.kind === "kept");
  if (thing) scope.keep(thing);
  return lent;
}
