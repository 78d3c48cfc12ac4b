// What passes to C in place: Blocks, Callbacks, Handles and the runtime's own buffers.
import { expectAttached } from "@offsetof/layout-core/codec/bytes";
import { attemptEach } from "@offsetof/layout-core/fault";
import { backend } from "../backend.ts";
import type { Scope } from "./scope.ts";
import { SCRATCH_START, scratchAddress } from "./scratch.ts";

// Node has it from 20.4, under this name.
(Symbol as { dispose?: symbol }).dispose ??= Symbol.for("nodejs.dispose");

/** Registered, since a program may have loaded both our ES module and our CommonJS one. */
export const lend: unique symbol = Symbol.for("offsetof.lend");

/** The key of a lendable's `Lease`. It is this copy's own: what another copy has made is lent to a scope. */
export const lease: unique symbol = Symbol("offsetof.lease");

/** Memory that stays where it is until a scope ends. `size` is undefined for what is not data. */
export interface Loan {
  readonly address: bigint;
  readonly size: number | undefined;
}

export interface Lendable {
  readonly [Symbol.toStringTag]: "Block" | "Callback" | "Handle" | "Pin";
  isAt(address: bigint): boolean;
  /** Refuses if it is closed. */
  [lend](scope: Scope): Loan;
}

export function isLendable(value: unknown): value is Lendable {
  return typeof value === "object" && value !== null && lend in value;
}

export function isA(kind: Lendable[typeof Symbol.toStringTag], value: unknown): value is Lendable {
  return isLendable(value) && value[Symbol.toStringTag] === kind;
}

const alive = { isOver: false };

/** The address of a buffer, which the scope keeps from being collected. */
export function lendBuffer(buffer: ArrayBufferView | ArrayBuffer, scope: Scope): number {
  expectAttached(buffer);
  // An empty buffer may have no address, and NULL would say something else to C.
  if (buffer.byteLength === 0) return scratchAddress() + SCRATCH_START / 2;
  scope.expectOwner();
  const address = backend.addressOf(ArrayBuffer.isView(buffer) ? buffer : new Uint8Array(buffer));
  scope.hold(address, buffer.byteLength, alive);
  scope.atEnd(() => buffer);
  return address;
}

/** Counts the scopes that use something, and puts off releasing it until there are none. */
export class Uses {
  #count = 0;
  #waiting: (() => void)[] | undefined;

  get isInUse(): boolean {
    return this.#count > 0;
  }

  add(scope: Scope): void {
    this.enter();
    scope.atEnd(() => this.leave() && this.releaseIfIdle());
  }

  enter(): void {
    this.#count++;
  }

  /** Tells whether something waits for {@link releaseIfIdle}. */
  leave(): boolean {
    return --this.#count === 0 && this.#waiting !== undefined;
  }

  releaseIfIdle(): void {
    const waiting = this.#waiting;
    if (this.isInUse || !waiting) return;
    this.#waiting = undefined;
    attemptEach(waiting, (release) => release());
  }

  whenIdle(release: () => void): void {
    if (!this.isInUse) release();
    else if (this.#waiting) this.#waiting.push(release);
    else this.#waiting = [release];
  }
}
