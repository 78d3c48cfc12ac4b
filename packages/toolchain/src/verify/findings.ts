// What `verify` finds. The conformance runner's reports take these as they are.

/** One disagreement between a module and a header. */
export interface Mismatch {
  /** What was compared, such as "offset". */
  readonly check: string;
  /** Such as `stat.st_mtim.tv_sec`, or `read args[2]`. */
  readonly path: string;
  /** What C says. */
  readonly expected: string;
  /** What the module says. */
  readonly actual: string;
  readonly cure: string;
}

/** How one export, or one entry of `functions`, fared. */
export interface Finding {
  readonly suite: "types" | "functions" | "methods" | "variables" | "constants" | "macros" | "others";
  /** The name that the module gives it. */
  readonly name: string;
  readonly status: "passed" | "failed" | "not-run";
  /** Why it could not be compared. */
  readonly reason?: string;
  readonly mismatches?: readonly Mismatch[];
  /** What differs and does no harm, or what was left unchecked. */
  readonly notes?: readonly string[];
  /** A function's prototype in the header. */
  readonly declaration?: string;
}

export interface Verification {
  readonly target: string;
  /** With its version: "gcc 12.2.0". */
  readonly compiler: string;
  readonly results: readonly Finding[];
}

/** What one comparison has found so far. */
export interface Remarks {
  readonly mismatches: Mismatch[];
  readonly notes: string[];
}

export function concluded(suite: Finding["suite"], name: string, { mismatches, notes }: Remarks): Finding {
  return {
    suite,
    name,
    status: mismatches.length > 0 ? "failed" : "passed",
    ...(mismatches.length > 0 && { mismatches }),
    ...(notes.length > 0 && { notes }),
  };
}
