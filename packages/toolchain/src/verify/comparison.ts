// What the comparing functions share.
import type { Shape } from "@offsetof/layout-core/plans/shape";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import type { CType } from "../dwarf/c-type.ts";
import type { Verdicts } from "./claims.ts";
import type { Remarks } from "./findings.ts";
import type { Header } from "./header.ts";
import type { Inquiry } from "./inquiry.ts";
import type { Registers } from "./registers.ts";

/** A place at which a comparison met a pair. */
interface Meeting {
  readonly pair: Pair;
  readonly path: string;
  readonly theirs: CType;
}

interface Outcome extends Remarks {
  readonly meetings: Meeting[];
}

/** A record or an enum of the module and its counterpart. Each pair is compared, and told in full, once. */
export interface Pair {
  /** Where its mismatches are told. */
  readonly path: string;
  /** The export that tells them, if one is this very pair. */
  readonly owner?: string;
  outcome?: Outcome;
  /** No pair that it leads to has a mismatch. */
  isSound?: boolean;
}

export interface Comparison extends Outcome {
  readonly target: Target;
  readonly header: Header;
  /** The values of integer constant expressions. */
  readonly measures: Inquiry<bigint>;
  /** By the name of a type. */
  readonly registers: Inquiry<Registers>;
  readonly claims: Inquiry<Verdicts>;
  readonly pairs: Map<Type, Map<CType, Pair>>;
  readonly shapes: Map<CType, Shape>;
  /** The export that is being checked, while the comparison is at its top. */
  readonly subject?: string | undefined;
  /** Whether JavaScript provides the value, and so the memory that it points to. In a record, either side may. */
  readonly isGiven?: boolean;
}

/** A comparison that has found nothing yet. */
export const noOutcome = (): Outcome => ({ mismatches: [], notes: [], meetings: [] });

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

function referTo(pair: Pair, { path, theirs }: Meeting, at: Comparison): void {
  differ(at, path, "type", [theirs.spelling, "a type that differs"], `mend ${pair.outcome?.mismatches[0]?.path}`);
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
  const tells = pair.owner === undefined ? pair.outcome === undefined : pair.owner === at.subject;
  if (!pair.outcome) {
    pair.outcome = noOutcome();
    compare(pair.path, { ...at, ...pair.outcome, subject: undefined, isGiven: false });
  }
  const { mismatches, notes } = pair.outcome;
  const meeting = { pair, path, theirs };
  at.meetings.push(meeting);
  if (tells) {
    for (const mismatch of mismatches) at.mismatches.push(mismatch);
    for (const note of notes) at.notes.push(note);
  } else if (mismatches.length > 0) referTo(pair, meeting, at);
}

/** Fails a comparison that has passed so far, if any chain of pointers leads from it to a record that differs. */
export function followMeetings(at: Comparison): void {
  for (const meeting of at.meetings) {
    if (at.mismatches.length > 0) return;
    const reached = new Set([meeting.pair]);
    for (const pair of reached) {
      if (pair.outcome?.mismatches.length) {
        referTo(pair, meeting, at);
        return;
      }
      if (!pair.isSound) for (const next of pair.outcome?.meetings ?? []) reached.add(next.pair);
    }
    for (const pair of reached) pair.isSound = true;
  }
}
