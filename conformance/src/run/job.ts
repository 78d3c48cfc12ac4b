// What the runner and a worker say to each other. They use files: under Wine, pipes do not work.
import type { CaseResult } from "../report/model.ts";

/** The file that a worker is given as its one argument. Its paths are spelled as the lane needs them. */
export interface Job {
  /** Where the worker appends a line of JSON for each {@link Entry}. */
  readonly journal: string;
  readonly scratch: string;
  readonly library: string;
  readonly target: string;
  readonly slowdown: number;
  readonly foreign: string | undefined;
  /** What each suite prepared, by its name. */
  readonly data: Readonly<Record<string, unknown>>;
  /** The cases to run, in order. The worker ends after one that fails, whose harm may outlast it. */
  readonly cases: readonly Pick<CaseResult, "suite" | "name">[];
}

/** A case so far, so that a crash loses nothing that it had found. */
export interface Snapshot {
  readonly event: "running" | "ended";
  readonly result: CaseResult;
}

export type Entry =
  | { readonly event: "started"; readonly runtime: string }
  | { readonly event: "ready"; readonly foreign: string | undefined }
  | Snapshot;
