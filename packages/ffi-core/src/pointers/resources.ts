// The C objects behind handles, and the order in which they are closed. A `Resource` is the C object. A `Claim` is the
// part that the garbage collector tracks: a Handle refers to its claim, and a claim to the claims of all that the
// object may need. They are separate because the finalizer holds the resource, so the resource must not refer to the
// claim that the finalizer waits for.
import { attemptEach } from "@offsetof/layout-core/fault";
import { cutOff, type Lifetime } from "@offsetof/layout-core/view/anchor";
import { Loan, LoanKind } from "../memory/loan.ts";
import { Thing } from "../memory/owner.ts";
import { type Keeper, Store } from "../memory/store.ts";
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
function leadsTo<Node>(from: Node, to: Node, next: (node: Node) => Iterable<Node>, most = Infinity): boolean {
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

/** A longer list of needs is shared as a whole, so that a walk which adds to it takes constant time for each step. */
const MOST_COPIED = 16;

export class Claim implements Keeper {
  readonly place: Place;
  /** Other claims, and buffers. */
  #needs: readonly object[] = none;
  #companions: readonly unknown[] = none;

  constructor(resource: Resource | undefined, needs: readonly object[] | undefined) {
    this.place = resource ?? new Place();
    if (needs) this.#need(needs);
  }

  /** Keeps another claim from being collected before this one, and leaves the order of closing as it is. */
  keepReachable(other: Claim | undefined): void {
    this.#companions = [...this.#companions, other];
  }

  /** Whether its resource is an owned one that is open. */
  get isOpen(): boolean {
    const { resource } = this;
    return resource?.close !== undefined && !resource.loan.isOver;
  }

  /** What its resource keeps. */
  get store(): Store | undefined {
    return this.resource?.store;
  }

  get resource(): Resource | undefined {
    return this.place instanceof Resource ? this.place : undefined;
  }

  get needs(): readonly object[] {
    return this.#needs;
  }

  /** Sets the claims and buffers that this claim needs. A borrowed or closed handle is replaced by its own needs. */
  #need(given: readonly object[]): void {
    const roots = rootsOf(given);
    this.#needs = roots;
    this.place.needs = roots.map((each) => (each instanceof Claim ? each.place : each));
  }

  /** Called when the handle closes, so that a walk along closed handles does not keep the whole chain. */
  dropClosedNeeds(): void {
    if (this.#needs.length <= MOST_COPIED && this.#needs.some(isPassedOver)) this.#need(this.#needs);
  }

  /** Adds to its needs, in constant time. */
  #alsoNeed(more: readonly object[]): void {
    const old = this.#needs;
    const added = rootsOf(more).filter((each) => each !== this && !old.includes(each));
    if (added.length > 0) this.#need([...(old.length > MOST_COPIED ? [new Claim(undefined, old)] : old), ...added]);
  }

  /** Keeps this claim's resource from being closed, by the program or by the collector, until a keeper ends. */
  keepOpenFor(keeper: Keeper): void {
    const claim = keeper instanceof Claim ? keeper : undefined;
    // The store of an owned resource must not lead to a claim, which could be the resource's own.
    if (claim?.isOpen) claim.#alsoNeed([this]);
    const value = claim?.isOpen ? this.place : this;
    const thing = this.resource?.heldBy(claim?.resource, value);
    if (thing || value === this) keeper.store?.keep(thing ?? new Thing("handle", 0, Infinity, this));
  }

  /** C has been given this handle. The other open handles of that call take over all that it kept. */
  bequeathTo(heirs: ReadonlySet<Claim>): void {
    const resource = this.resource as Resource;
    for (const heir of heirs) {
      // A cycle that the bounded search misses only leaves the collector free to close those handles in any order.
      heir.#alsoNeed(this.#needs.filter((need) => !leadsTo<object>(need, heir, needsBehind, MOST_SEARCHED)));
      if (resource.hasStore) resource.passStoreTo(heir.resource as Resource, heirs.size === 1);
    }
  }

  /** Has the collector close its resource as a last resort. */
  watch(): void {
    if (this.resource?.close) dropped.register(this, this.resource, this.resource);
  }

  /** Whether other claims refer to this claim. If not, they copy its needs. */
  get isRoot(): boolean {
    return this.isOpen || this.#needs.length > MOST_COPIED;
  }
}

const MOST_SEARCHED = 256;
const needsBehind = (need: object): readonly object[] => (need instanceof Claim ? need.needs : none);

const isPassedOver = (need: object): need is Claim => need instanceof Claim && !need.isRoot;

function rootsOf(given: readonly object[]): readonly object[] {
  if (given.length === 0) return none;
  if (given.length === 1 && !isPassedOver(given[0] as object)) return given;
  const [seen, roots]: [Set<object>, object[]] = [new Set(given), []];
  for (const each of seen) {
    if (isPassedOver(each)) for (const need of each.needs) seen.add(need);
    else roots.push(each);
  }
  return roots;
}

/** The claim of a borrowed handle, which needs none of its own if it came from just one other handle. */
export function sharedClaim(needs: readonly object[]): Claim | undefined {
  const [first] = needs;
  if (needs.length === 1 && first instanceof Claim) return first;
  return first && new Claim(undefined, needs);
}

/** Every resource that one collection found. A claim keeps those that it needs, so a parent is never found first. */
let collected: Resource[] = [];

const dropped = new FinalizationRegistry<Resource>((resource) => {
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
