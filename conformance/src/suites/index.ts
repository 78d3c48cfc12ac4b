import type { Suite } from "../case.ts";

/** Every suite, in the order of the report. */
export const suites: readonly Suite[] = [];
