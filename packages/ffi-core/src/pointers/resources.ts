// The C objects behind handles, and the order in which the program and the collector close them.
import { attemptEach } from "@offsetof/layout-core/fault";
import { cutOff, type Lifetime } from "@offsetof/layout-core/view/anchor";
import { Loan, LoanKind } from "../memory/loan.ts";
import { Thing } from "../memory/owner.ts";
import { Store } from "../memory/store.ts";
import type { Claim } from "./claims.ts";
import { closingOrder, Place } from "./closing-order.ts";

export type Close = () => unknown;

const noBytes = new DataView(new ArrayBuffer(0));
const none: readonly never[] = [];

/** Generated code may pass the address as a number, and a pseudo-handle such as -1 does not fit in one. */
const openSize = (address: number): number => (address < 2 ** 53 ? Infinity : 0);

export function handleLoan(kind: string, address: bigint): Loan {
  const loan = new Loan(LoanKind.handle, address, 0, { name: kind });
  loan.size = openSize(loan.address);
  return loan;
}

export const keyOf = (kind: string | undefined, address: bigint): string => `${address} ${kind}`;

/** An owned handle's object, or a borrowed one that lies `within` another. */
export class Resource extends Place {
  readonly loan: Loan;
  /** Undefined if it is borrowed, or has been given away. */
  close: Close | undefined;
  /** The resources that it lies `within`. */
  parents: readonly Resource[] = none;
  /** An owned child is its own key. A borrowed child is filed by {@link keyOf}, so that asking C again adds no entry. */
  children: Map<Resource | string, Resource> | undefined;
  /** The resources that it has as `c.kept` arguments. */
  kept: Set<Resource> | undefined;
  /** How many owners have it as a `c.kept` argument. */
  #keepers = 0;
  #key: Resource | string = this;
  #store: Store | undefined;
  #lifetime: Lifetime | undefined;
  #isFinished = false;
  #isGivenAway = false;

  constructor(loan: Loan, close: Close | undefined) {
    super();
    this.loan = loan;
    this.close = close;
  }

  /** What C keeps for as long as this resource lasts. */
  get store(): Store | undefined {
    if (!this.#isFinished) this.#store ??= new Store();
    return this.#store;
  }

  /** Whether the running call can have made something of it. The program may have closed it since that call began. */
  get isInCall(): boolean {
    return !this.loan.isOver || (this.loan.isInUse && !this.#isGivenAway);
  }

  get hasStore(): boolean {
    return this.#store !== undefined;
  }

  /** For the views that were made through it. */
  get lifetime(): Lifetime {
    this.#lifetime ??= { bytes: noBytes, lives: new Map() };
    return this.#lifetime;
  }

  placeWithin(parents: readonly Resource[]): void {
    const key = this.close ? this : keyOf(this.loan.name, this.loan.exactAddress);
    if (!parents.some(({ children }) => children?.has(key))) this.#key = key;
    this.parents = parents;
    for (const parent of parents) {
      parent.children ??= new Map();
      parent.children.set(this.#key, this);
    }
    // The program may have closed the parent during the call that made this child.
    if (parents.some(({ loan }) => loan.isOver)) this.end();
  }

  /** This resource and all that lie within it, each after its parents. */
  get family(): Resource[] {
    if (!this.children?.size) return [this];
    const family = new Set<Resource>([this]);
    for (const member of family) for (const child of member.children?.values() ?? none) family.add(child);
    return [...family];
  }

  /** Who is still using the resource, so that it cannot be given away. */
  get user(): "a call" | "C" | undefined {
    if (this.loan.isInUse) return "a call";
    return this.#keepers > 0 ? "C" : undefined;
  }

  /** Refuses all further use. `reopen` takes that back, for a call that was never made. */
  retire(): void {
    this.loan.end();
    if (this.#lifetime) cutOff(this.#lifetime);
    this.#lifetime = undefined;
    dropped.unregister(this);
  }

  reopen(claim: Claim): void {
    this.loan.isOver = false;
    this.loan.size = openSize(this.loan.address);
    claim.watch();
  }

  /** Closes it and all that lie within it, children first. Each waits for the calls and the keepers that still use it. */
  end(): void {
    if (!this.children?.size) {
      if (!this.loan.isOver) this.retire();
      this.finishIfFree();
      return;
    }
    const { family } = this;
    for (const member of family) if (!member.loan.isOver) member.retire();
    attemptEach(family.reverse(), (member) => member.finishIfFree());
  }

  /** Closes the resource's children, and leaves closing the resource itself to C. */
  giveAway(): void {
    // Closing the last child would otherwise close this resource too, which is now C's job.
    this.loan.enter();
    try {
      attemptEach([...(this.children?.values() ?? none)].reverse(), (child) => child.end());
      this.close = undefined;
      this.#isGivenAway = true;
    } finally {
      this.loan.leave();
    }
  }

  finishIfFree(): void {
    if (!this.loan.isOver || this.#isFinished || this.#keepers > 0 || this.children?.size) return;
    if (this.loan.isInUse) this.loan.whenIdle(() => this.finishIfFree());
    else inTurn(() => this.#finish());
  }

  /**
   * A thing for `keeper`'s store, which delays closing this resource until it is released. Undefined if the two
   * resources would wait for each other.
   */
  heldBy(keeper: Resource | undefined, value: object): Thing | undefined {
    if (keeper && (keeper.#waitsFor(this) || keeper.#isWithin(this))) return undefined;
    if (keeper) {
      keeper.kept ??= new Set();
      keeper.kept.add(this);
    }
    this.#keepers++;
    return new Thing("handle", this.loan.address, Infinity, value, () => {
      this.#keepers--;
      this.finishIfFree();
    });
  }

  #isWithin(other: Resource): boolean {
    return Boolean(other.children?.size) && leadsTo(this, other, ({ parents }) => parents);
  }

  /** Whether this resource cannot close before `other` has. */
  #waitsFor(other: Resource): boolean {
    if (this.#keepers === 0 && !this.children?.size) return this === other;
    return other.kept?.has(this) || leadsTo(other, this, ({ parents, kept }) => [...parents, ...(kept ?? none)]);
  }

  /** Has `heir` keep all that this resource keeps. A sole heir takes the larger store whole, so a chain of gifts is linear. */
  passStoreTo(heir: Resource, isSoleHeir: boolean): void {
    const [mine, theirs] = [this.#store, heir.store as Store];
    if (!mine) return;
    if (isSoleHeir && !this.kept && !heir.kept && mine.things.length > theirs.things.length)
      [this.#store, heir.#store] = [theirs, mine];
    heir.#store?.absorb(this.#store as Store);
    for (const kept of this.kept ?? none) {
      const thing = kept.heldBy(heir, kept);
      if (thing) heir.#store?.keep(thing);
    }
  }

  #finish(): void {
    if (this.#isFinished) return;
    const [store, { close, parents }] = [this.#store, this];
    this.#isFinished = true;
    this.#store = this.kept = this.close = undefined;
    this.parents = none;
    // The parents wait until `close` has returned, even if that function is what closes them.
    const leave = (parent: Resource) => (): void => {
      parent.children?.delete(this.#key);
      parent.finishIfFree();
    };
    attemptEach([close, () => store?.release(), ...parents.map(leave)], (step) => step?.());
  }
}

/** Whether `to` is `from`, or is reached from there by following `next`. */
export function leadsTo<Node>(from: Node, to: Node, next: (node: Node) => Iterable<Node>, most = Infinity): boolean {
  const reached = new Set([from]);
  for (const node of reached) {
    if (reached.has(to) || reached.size >= most) break;
    for (const each of next(node)) reached.add(each);
  }
  return reached.has(to);
}

/** Closings that are nested too deeply are queued here, so that a long chain of handles cannot overflow the stack. */
let queued: (() => void)[] | undefined;
let depth = 0;
/** A close function may itself close handles, and expects that to happen at once. */
const MOST_NESTED = 64;

function inTurn(work: () => void): void {
  if (depth >= MOST_NESTED) {
    queued ??= [];
    queued.push(work);
    return;
  }
  depth++;
  try {
    work();
  } finally {
    try {
      if (depth === 1 && queued) attemptEach(queued, (next) => next());
    } finally {
      if (--depth === 0) queued = undefined;
    }
  }
}

/** Every resource that one collection found. A claim keeps those that it needs, so a parent is never found first. */
let collected: Resource[] = [];

export const dropped = new FinalizationRegistry<Resource>((resource) => {
  if (collected.push(resource) === 1) setImmediate(closeCollected);
});

function closeCollected(): void {
  const found = new Set<Place>(collected);
  collected = [];
  for (const place of closingOrder(found, (each) => each instanceof Resource && each.kept !== undefined)) {
    if (!found.has(place)) continue;
    try {
      (place as Resource).end();
    } catch (error) {
      process.emitWarning(
        `a ${(place as Resource).loan.name} handle was collected while open, and closing it failed: ${error}`,
      );
    }
  }
}
