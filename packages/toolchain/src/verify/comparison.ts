// What the comparing functions share.
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import type { CType } from "../dwarf/c-type.ts";
import type { Remarks } from "./findings.ts";
import type { Header } from "./header.ts";
import type { Measures } from "./measure.ts";

/** A record or an enum of the module and its counterpart. Each pair is compared, and told in full, once. */
export interface Pair {
  /** Where its mismatches are told. */
  readonly path: string;
  /** The export that tells them, if one is this very pair. */
  readonly owner?: string;
  remarks?: Remarks;
}

export interface Comparison extends Remarks {
  readonly target: Target;
  readonly header: Header;
  readonly measures: Measures;
  readonly pairs: Map<Type, Map<CType, Pair>>;
  /** The export that is being checked, while the comparison is at its top. */
  readonly subject?: string | undefined;
}

/** Finds a pair, or enters it as `first`. */
export function pairOf(pairs: Comparison["pairs"], ours: Type, theirs: CType, first: Pair): Pair {
  const known = pairs.get(ours) ?? new Map<CType, Pair>();
  const pair = known.get(theirs) ?? first;
  pairs.set(ours, known.set(theirs, pair));
  return pair;
}

/** Records a mismatch: `expected` is C's side. */
export function differ(
  { mismatches }: Remarks,
  path: string,
  check: string,
  [expected, actual]: readonly [expected: string, actual: string],
  cure: string,
): void {
  mismatches.push({ check, path, expected, actual, cure });
}

/** Runs `compare` for a pair that is met for the first time. At later places, one line leads to its mismatches. */
export function once(
  ours: Type,
  theirs: CType,
  path: string,
  at: Comparison,
  compare: (path: string, at: Comparison) => void,
): void {
  const pair = pairOf(at.pairs, ours, theirs, { path });
  const tells = pair.owner === undefined ? pair.remarks === undefined : pair.owner === at.subject;
  if (!pair.remarks) {
    pair.remarks = { mismatches: [], notes: [] };
    compare(pair.path, { ...at, ...pair.remarks, subject: undefined });
  }
  const { mismatches, notes } = pair.remarks;
  if (tells) {
    for (const mismatch of mismatches) at.mismatches.push(mismatch);
    for (const note of notes) at.notes.push(note);
  } else if (mismatches.length > 0) {
    differ(at, path, "type", [theirs.spelling, "a type that differs"], `mend ${mismatches[0]?.path}`);
  }
}
