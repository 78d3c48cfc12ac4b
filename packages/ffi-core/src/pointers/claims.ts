// A `Claim` is the part of a handle that the garbage collector tracks: a Handle refers to its claim, and a claim to the
// claims of all that the C object may need. It is separate from the `Resource` because the finalizer holds the
// resource, so the resource must not refer to the claim that the finalizer waits for.
import { Thing } from "../memory/owner.ts";
import type { Keeper, Store } from "../memory/store.ts";
import { Place } from "./closing-order.ts";
import { dropped, leadsTo, Resource } from "./resources.ts";

const none: readonly never[] = [];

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
