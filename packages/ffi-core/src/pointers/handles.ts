// Typed handles: pointers to resources that are closed once, and never while something is using them.
import { Fault } from "@offsetof/layout-core/fault";
import type { Handle } from "@offsetof/layout-core/types/infer";
import type { Lifetime } from "@offsetof/layout-core/view/anchor";
import { asThing, type Lendable, type Loan, lend, lifetime, loan } from "../memory/loan.ts";
import { Thing } from "../memory/owner.ts";
import { inspect, printed } from "../memory/printed.ts";
import type { Scope } from "../memory/scope.ts";
import { Claim, sharedClaim } from "./claims.ts";
import { type Close, handleLoan, keyOf, Resource } from "./resources.ts";

/** Where a handle comes from. */
export interface Origin {
  /** Undefined for a handle that is only borrowed. */
  readonly close?: Close | undefined;
  /** The address of the C function that `close` calls, if that is known. */
  readonly closer?: number | undefined;
  /** The claims and buffers that it may need. */
  readonly needs?: readonly object[] | undefined;
  /** The resources that it lies `within`. */
  readonly parents?: readonly Resource[] | undefined;
}

/** How the handles of one type are made and closed. `library` is the one that a handle came from. */
export interface HandleClass {
  make(address: bigint, origin: Origin, library: object | undefined): NativeHandle;
  readonly close: ((address: bigint, library: object | undefined) => unknown) | undefined;
}

/** The key of all the kinds that an object with base interfaces passes for. */
export const kinds: unique symbol = Symbol.for("offsetof.kinds");

/**
 * The key of the method that gives a handle away to C. It is registered, so that another copy of the library finds it.
 */
export const surrender: unique symbol = Symbol.for("offsetof.surrender");

/** The views that were made through a handle. They keep it from being collected, and end when it closes. */
class HandleLifetime implements Lifetime {
  readonly lives: Lifetime["lives"];
  readonly lender: NativeHandle;
  readonly #shared: Lifetime;

  constructor(lender: NativeHandle, shared: Lifetime) {
    this.lives = shared.lives;
    this.lender = lender;
    this.#shared = shared;
  }

  get bytes(): DataView | null {
    return this.#shared.bytes;
  }
}

function resourceFor(kind: string, address: bigint, { close, closer, parents }: Origin): Resource | undefined {
  if (!close && !parents?.length) return undefined;
  const known = close ? undefined : parents?.[0]?.children?.get(keyOf(kind, address));
  if (known && known.parents.length === parents?.length && known.parents.every((each) => parents.includes(each)))
    return known;
  const resource = new Resource(handleLoan(kind, address), close);
  resource.loan.closer = closer ?? 0;
  if (parents?.length) resource.placeWithin(parents);
  return resource;
}

export class NativeHandle implements Handle, Lendable {
  readonly kind: string;
  readonly #address: bigint;
  readonly #loan: Loan;
  readonly #isOwned: boolean;
  /** Both are dropped once it is closed, so that a closed handle keeps nothing. A borrowed one may have neither. */
  #resource: Resource | undefined;
  #claim: Claim | undefined;
  declare readonly [kinds]?: readonly string[];

  constructor(kind: string, address: bigint, origin: Origin) {
    const resource = resourceFor(kind, address, origin);
    const { needs } = origin;
    this.kind = kind;
    this.#address = address;
    this.#isOwned = origin.close !== undefined;
    this.#loan = resource?.loan ?? handleLoan(kind, address);
    this.#resource = resource;
    this.#claim = resource ? new Claim(resource, needs) : needs && sharedClaim(needs);
    if (this.#isOwned && !this.#loan.isOver) this.#claim?.watch();
  }

  /** A handle's claim. Undefined for other values, and for handles from another copy of the library. */
  static claimOf(value: unknown): Claim | undefined {
    return typeof value === "object" && value !== null && #claim in value ? value.#claim : undefined;
  }

  /**
   * The claim whose closing ends this handle. For a borrowed handle, that may be the claim of an owned handle at the
   * same address.
   */
  static claimToEndOf(handle: NativeHandle): Claim | undefined {
    const claim = NativeHandle.claimOf(handle);
    const isIts = (each: unknown): each is Claim =>
      each instanceof Claim && each.resource?.isInCall === true && each.resource.loan.exactAddress === handle.#address;
    return claim && [claim, ...claim.needs].find(isIts);
  }

  get [Symbol.toStringTag](): "Handle" {
    return "Handle";
  }

  [inspect](): string {
    if (this.closed) return printed(`Handle ${this.kind}`, undefined, "closed");
    return printed(`Handle ${this.kind}`, this.#address, this.#isOwned ? undefined : "borrowed");
  }

  get closed(): boolean {
    return this.#loan.isOver;
  }

  get address(): bigint {
    if (this.closed) throw new Error(`${this.kind}: this handle is closed`);
    return this.#address;
  }

  close(): void {
    if (this.closed) return;
    if (!this.#isOwned) {
      throw new TypeError(
        `${this.kind}: this handle is borrowed: mark it c.owned where C hands it over, and it can be closed`,
      );
    }
    const resource = this.#resource;
    if (this.#loan.isInUse) this.#loan.whenIdle(() => this.#forget());
    else this.#forget();
    resource?.end();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  isAt(address: bigint): boolean {
    return !this.closed && address === this.#address;
  }

  [lend](scope: Scope): Loan {
    this.#expectOpen();
    if (!scope.isCall) return this.#loan;
    if (this.#loan.closer === scope.callee?.address) this[surrender](scope, false);
    else this.#loan.add(scope);
    return this.#loan;
  }

  [asThing](): Thing | undefined {
    if (!this.#claim) return undefined;
    const thing = new Thing("handle", this.#loan.address, Infinity, this.#claim);
    thing.life = this.#loan;
    return thing;
  }

  get [loan](): Loan {
    return this.#loan;
  }

  get [lifetime](): Lifetime {
    this.#resource ??= new Resource(this.#loan, undefined);
    return new HandleLifetime(this, this.#resource.lifetime);
  }

  /** Hands the resource to C, unless the call is never made. */
  [surrender](scope: Scope, mayBeBorrowed: boolean): bigint {
    this.#expectOpen();
    if (!this.#isOwned && !mayBeBorrowed)
      throw new Fault(`this ${this.kind} handle is borrowed, so it cannot be given away`);
    this.#resource ??= new Resource(this.#loan, undefined);
    const resource = this.#resource;
    const claim = this.#claim?.resource === resource ? this.#claim : new Claim(resource, this.#claim && [this.#claim]);
    this.#expectUnused(resource.family);
    let isInBlock = false;
    resource.retire();
    scope.unlessDelivered(() => resource.reopen(claim));
    scope.atDelivery(() => {
      this.#expectUnused(resource.family);
      if (scope.isCall) this.#loan.add(scope);
      // The Block closes it later, and its parents must wait for that.
      isInBlock = scope.kind === "held" && resource.parents.length > 0;
      if (isInBlock) this.#loan.enter();
      resource.giveAway();
    });
    if (scope.isCall) {
      scope.extras.produced ??= [];
      scope.noteLent(this);
    }
    // C may go on using what the resource kept, so the call's other handles take that over.
    const finish = (): void => {
      if (!this.closed) return;
      if (scope.isCall) claim.bequeathTo(heirsIn(scope));
      this.#forget();
      if (isInBlock && this.#loan.leave()) this.#loan.releaseIfIdle();
      resource.finishIfFree();
    };
    if (scope.kind === "result" && !resource.hasStore && claim.needs.length === 0) scope.atDelivery(finish);
    else scope.keep(new Thing("handle", this.#loan.address, Infinity, claim, finish));
    return this.#address;
  }

  #expectUnused(family: readonly Resource[]): void {
    const used = family.find(({ user }) => user !== undefined);
    if (!used) return;
    const what = used.loan === this.#loan ? "it" : `a ${used.loan.name} handle within it`;
    throw new Fault(`this ${this.kind} handle cannot be given away while ${used.user} is using ${what}`, Error);
  }

  #expectOpen(): void {
    if (this.closed) throw new Fault(`use after close: this ${this.kind} handle is closed`, Error);
  }

  #forget(): void {
    this.#claim?.dropClosedNeeds();
    this.#claim = this.#resource = undefined;
  }
}

/** The open handles of a call, any of which may now hold what the call was given. */
function heirsIn(scope: Scope): Set<Claim> {
  const handles = [...(scope.lent ?? []), ...(scope.extras.produced ?? []).map(({ handle }) => handle)];
  return new Set(handles.flatMap((handle) => NativeHandle.claimOf(handle) ?? []).filter(({ isOpen }) => isOpen));
}

/** Defined apart from the codec, so that its closure does not keep the handle from being collected. */
export const closing =
  (close: HandleClass["close"], address: bigint, library: object | undefined): Close =>
  () =>
    close?.(address, library);

/** Whether a handle has this kind, or has it as a base. */
export const isOfKind = (handle: NativeHandle, kind: string): boolean =>
  handle.kind === kind || handle[kinds]?.includes(kind) === true;
