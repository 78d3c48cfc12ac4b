// Typed handles: pointers to resources that are closed once, and never under a call that is using them.
import { addressCodec } from "@offsetof/layout-core/codec/addresses";
import { type Codec, codec, mismatch } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { Handle } from "@offsetof/layout-core/types/infer";
import type { HandleType, OwnedType } from "@offsetof/layout-core/types/model";
import { cutOff, type Lifetime } from "@offsetof/layout-core/view/anchor";
import { type Borrower, isA, type Lendable, type Lent, Loan, LoanKind, lend, lifetime, loan } from "../memory/loan.ts";
import { inspect, printed } from "../memory/printed.ts";
import { Scope } from "../memory/scope.ts";
import { isFirstSight } from "./ownership.ts";

export type Close = () => unknown;

/** How the handles of one type are made and closed. `library` is the one that a handle came from. */
export interface HandleClass {
  make(address: bigint, close: Close | undefined, library: object | undefined): NativeHandle;
  readonly close: ((address: bigint, library: object | undefined) => unknown) | undefined;
}

/** The key of all the kinds that an object with base interfaces passes for. */
export const kinds: unique symbol = Symbol.for("offsetof.kinds");

const noBytes = new DataView(new ArrayBuffer(0));

/** The last resort for handles that were dropped while open. */
const dropped = new FinalizationRegistry<{ name: string; close: Close }>(({ name, close }) => {
  try {
    close();
  } catch (error) {
    process.emitWarning(`a ${name} handle was collected while open, and closing it failed: ${error}`);
  }
});

export class NativeHandle implements Handle, Lendable {
  readonly kind: string;
  readonly #address: bigint;
  /** Undefined for a handle that is only borrowed. */
  readonly #close: Close | undefined;
  readonly #loan: Loan;
  #isClosed = false;
  #lifetime: Lifetime | undefined;
  declare readonly [kinds]?: readonly string[];

  constructor(kind: string, address: bigint, close: Close | undefined) {
    this.kind = kind;
    this.#address = address;
    this.#close = close;
    this.#loan = new Loan(LoanKind.handle, address, 0, { name: kind });
    this.#open();
  }

  get [Symbol.toStringTag](): "Handle" {
    return "Handle";
  }

  [inspect](): string {
    if (this.#isClosed) return printed(`Handle ${this.kind}`, undefined, "closed");
    return printed(`Handle ${this.kind}`, this.#address, this.#close ? undefined : "borrowed");
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  get address(): bigint {
    if (this.#isClosed) throw new Error(`${this.kind}: this handle is closed`);
    return this.#address;
  }

  close(): void {
    if (this.#isClosed) return;
    if (!this.#close) {
      throw new TypeError(
        `${this.kind}: this handle is borrowed: mark it c.owned where C hands it over, and it can be closed`,
      );
    }
    this.#retire();
    this.#loan.whenIdle(this.#close);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  isAt(address: bigint): boolean {
    return !this.#isClosed && address === this.#address;
  }

  [lend](scope: Borrower): Lent {
    this.#expectOpen();
    if (scope.isCall) this.#loan.add(scope);
    if (this.#close && scope.kind !== "foreign") {
      // Another copy's scope may have no `keep`, which holds a handle once however often a callback returns it.
      if (scope instanceof Scope) scope.keep(this);
      else scope.atEnd(() => this);
    }
    return { address: this.#address, size: undefined };
  }

  get [loan](): Loan {
    return this.#loan;
  }

  get [lifetime](): Lifetime {
    // It names the handle, so that a view keeps the handle from being collected and closed.
    this.#lifetime ??= { bytes: noBytes, lives: undefined, handle: this } as Lifetime;
    return this.#lifetime;
  }

  /** Hands the resource to C, unless the call is never made. */
  surrender(scope: Borrower, mayBeBorrowed = false): bigint {
    this.#expectOpen();
    if (!this.#close && !mayBeBorrowed)
      throw new Fault(`this ${this.kind} handle is borrowed, so it cannot be given away`);
    if (this.#loan.isInUse)
      throw new Fault(`this ${this.kind} handle cannot be given away while a call is using it`, Error);
    this.#retire();
    scope.unlessDelivered(() => this.#open());
    return this.#address;
  }

  #expectOpen(): void {
    if (this.#isClosed) throw new Fault(`use after close: this ${this.kind} handle is closed`, Error);
  }

  #open(): void {
    this.#isClosed = false;
    // Generated code may pass the address as a number, and a pseudo-handle such as -1 does not fit in one.
    if (this.#loan.address < 2 ** 53) this.#loan.size = Infinity;
    if (this.#close) dropped.register(this, { name: this.kind, close: this.#close }, this);
  }

  #retire(): void {
    this.#isClosed = true;
    this.#loan.size = 0;
    dropped.unregister(this);
    if (this.#lifetime) cutOff(this.#lifetime);
    this.#lifetime = undefined;
  }
}

/** Made out here, so that it does not keep the handle from being collected. */
export const closing =
  (close: HandleClass["close"], address: bigint, library: object | undefined): Close =>
  () =>
    close?.(address, library);

/** An interface brings a class of its own, which has its methods. */
function classOf(type: HandleType & { classFor?(target: Target): HandleClass }, target: Target): HandleClass {
  const { name, close } = type;
  const make: HandleClass["make"] = (address, close) => new NativeHandle(name, address, close);
  return type.classFor?.(target) ?? { make, close: close && ((address) => close(address)) };
}

/** What Windows' kinds of handle take besides their own: other kinds, plain numbers, and borrowed ones to close. */
export interface WideHandleType {
  takes(kind: string): boolean;
  rawValueOf(value: unknown): unknown;
}

export function handleCodec(
  type: HandleType & Partial<WideHandleType>,
  target: Target,
  owner: OwnedType | undefined,
): Codec {
  const { name, takes, rawValueOf } = type;
  const raw = addressCodec(target);
  const invalid = type.invalid === undefined ? undefined : BigInt.asUintN(64, type.invalid);
  const allocator = owner?.allocator;
  const { make, close: ownClose } = classOf(type, target);
  const close = allocator ? (address: bigint): unknown => allocator.free(address) : ownClose;
  if (owner && !close)
    throw new Fault(`an owned ${name} handle needs a way to be closed: give its type a close function`);
  const addressAt: Codec["read"] = (bytes, at, space) => {
    const address = raw.read(bytes, at, space);
    return address === invalid ? null : address;
  };
  const read: Codec["read"] = (bytes, at, space) => {
    const scope = space as Scope;
    const address = addressAt(bytes, at, scope) as bigint | null;
    if (address === null) return null;
    const isOurs = owner && close && scope.kind !== "foreign" && isFirstSight(Number(address), scope);
    const handle = make(address, isOurs ? closing(close, address, scope.library) : undefined, scope.library);
    // A call that throws hands nothing over, and the collector may never come.
    if (isOurs && scope.isCall) scope.atEnd(() => scope.hasFailed && handle.close());
    return handle;
  };
  return codec({
    size: raw.size,
    pointers: true,
    read,
    update: (bytes, at, old, space) =>
      isA("Handle", old) && old.isAt((addressAt(bytes, at, space) ?? 0n) as bigint) ? old : read(bytes, at, space),
    write(bytes, at, value, scope: Scope) {
      if (value === null) return raw.write(bytes, at, null, scope);
      if (rawValueOf && !isA("Handle", value)) return raw.write(bytes, at, rawValueOf(value), scope);
      if (!isA("Handle", value)) throw mismatch(`a ${name} handle or null`, value);
      const handle = value as NativeHandle;
      if (handle.kind !== name && !handle[kinds]?.includes(name) && !takes?.(handle.kind))
        throw new Fault(`expected a ${name} handle, got a ${handle.kind} handle`);
      raw.write(bytes, at, owner ? handle.surrender(scope, takes !== undefined) : handle[lend](scope).address, scope);
    },
    // One that no Handle was made for, because the call failed first or a Block held it, is closed here.
    release:
      owner &&
      close &&
      ((bytes, at, space) => {
        const address = addressAt(bytes, at, space) as bigint | null;
        const scope = space as Scope;
        if (address && isFirstSight(Number(address), scope)) scope.atEnd(closing(close, address, scope.library));
      }),
  });
}
