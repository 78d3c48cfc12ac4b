// The order in which to close the handles that one collection found: each before all that it needs.

const none: readonly object[] = [];

/** The part of a claim that a finalizer may hold. It leads to other places and never to a claim, so claims can be collected. */
export class Place {
  /** Other places, and buffers, which must last until this place's resource is closed. */
  needs: readonly object[] = none;
}

const needsOf = ({ needs }: Place): Place[] => needs.filter((need) => need instanceof Place);

/** A depth-first walk without recursion. It gives each place before the places that it led to. */
function walk(starts: Iterable<Place>, next: (place: Place) => readonly Place[], entered = new Set<Place>()): Place[] {
  const done = new Set<Place>();
  for (const stack = [...starts].map((place) => ({ place, isLeaving: false })); stack.length > 0; ) {
    const { place, isLeaving } = stack.pop() as (typeof stack)[number];
    if (isLeaving) done.add(place);
    if (entered.has(place)) continue;
    entered.add(place);
    stack.push({ place, isLeaving: true });
    for (const each of next(place)) stack.push({ place: each, isLeaving: false });
  }
  return [...done].reverse();
}

/**
 * Sorts `found` and all that they need. A parent that has its own child as a `c.kept` argument makes a cycle. The members
 * of a cycle come together, as Kosaraju's algorithm finds them, and a place that `isKeeper` leads them.
 */
export function closingOrder(found: Iterable<Place>, isKeeper: (place: Place) => boolean): Place[] {
  const all = walk(found, needsOf);
  const neededBy = new Map<Place, Place[]>(all.map((place) => [place, []]));
  for (const place of all) for (const need of needsOf(place)) neededBy.get(need)?.push(place);
  const placed = new Set<Place>();
  return all.flatMap((place) => {
    const cycle = walk([place], (each) => neededBy.get(each) ?? [], placed);
    if (cycle.length < 2) return cycle;
    const members = new Set(cycle);
    return walk([cycle.find(isKeeper) ?? place], (each) => needsOf(each).filter((need) => members.has(need)));
  });
}
