// What a run found, as plain JSON. `offsetof conformance`, `verify` and the matrix all write this.

/** Raised when a change would make an older reader misread a report. New optional fields do not raise it. */
export const formatVersion = 1;

/** `unsupported`: another FFI cannot express the case. Only `passed` is a pass. */
export const statuses = ["passed", "failed", "crashed", "hung", "unsupported", "not-run"] as const;
export type Status = (typeof statuses)[number];

/** Bytes as pairs of hex digits with a space between. A `.` is a digit that is not compared: `01 .. .. ff`. */
export type Hex = string;

/** One disagreement with C. */
export interface Mismatch {
  /** What was compared, such as "size" or "value read from C". */
  readonly check: string;
  /** Such as `MYPERSON3.person.last`. */
  readonly path: string;
  /** What C says. */
  readonly expected: string;
  readonly actual: string;
  readonly cure?: string;
  /** Both sides' bytes, from `offset` in the type. */
  readonly bytes?: { readonly offset: number; readonly expected: Hex; readonly actual: Hex };
}

/** A member in a picture. Bits count from the start of the type, in allocation order. */
export interface Span {
  /** As a mismatch about it would give it. */
  readonly path: string;
  readonly bitOffset: number;
  readonly bitSize: number;
}

/** A type's bytes as the description lays them out. What no member covers is padding. */
export interface Picture {
  readonly size: number;
  readonly members: readonly Span[];
  /** A sample value, as C stores it. */
  readonly bytes?: Hex;
}

export interface CaseResult {
  /** Cases are grouped by this. Tables fold a large suite's passes into one row. */
  readonly suite: string;
  readonly name: string;
  readonly status: Status;
  /** Why it did not pass, where the mismatches do not say. */
  readonly reason?: string;
  readonly mismatches?: readonly Mismatch[];
  /** The comparisons that were made. */
  readonly checks?: readonly string[];
  /** What a reader should know whatever the status, such as that two compilers disagree. */
  readonly notes?: readonly string[];
  /** The C that the case is about. */
  readonly declaration?: string;
  readonly picture?: Picture;
  readonly durationMs?: number;
}

/** Which parts of a run that was split `count` ways are here, numbered from 1. */
export interface Shards {
  readonly count: number;
  readonly present: readonly number[];
}

/** One column of the table: a runtime on a platform, or for `verify` a compiler and its target. */
export interface LaneReport {
  readonly name: string;
  readonly target?: string;
  /** With its version: "node 20.20.0". */
  readonly runtime?: string;
  /** With its version: "gcc 12.2.0". */
  readonly compiler?: string;
  /** The FFI under test, where it is not ours. Such a lane informs, and never fails a run. */
  readonly foreign?: string;
  /** What the lane stood in for, and how, if it was not the real thing. */
  readonly simulated?: string;
  /** Why the whole lane was not run. */
  readonly notRun?: string;
  /** The options that chose the cases, such as `{ seed: "1" }`. Only shards that agree on them merge. */
  readonly options?: Readonly<Record<string, string>>;
  readonly shards?: Shards;
  readonly results: readonly CaseResult[];
}

export interface Report {
  readonly formatVersion: typeof formatVersion;
  /** Such as "offsetof conformance". */
  readonly title: string;
  /** An ISO 8601 time. */
  readonly createdAt: string;
  readonly lanes: readonly LaneReport[];
}

/** A report of a run that has just ended. */
export function createReport(title: string, lanes: readonly LaneReport[]): Report {
  return { formatVersion, title, createdAt: new Date().toISOString(), lanes };
}

/** A case's full name, which `--filter` matches. */
export function caseId({ suite, name }: Pick<CaseResult, "suite" | "name">): string {
  return `${suite}/${name}`;
}

/** Whether a case ran and went wrong. */
export function isFailure({ status }: Pick<CaseResult, "status">): boolean {
  return status === "failed" || status === "crashed" || status === "hung";
}
