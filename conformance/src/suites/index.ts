import { callsSuite } from "../calls/suite.ts";
import type { Suite } from "../case.ts";
import { samplesSuite } from "./samples/suite.ts";
import { typesSuite } from "./types/suite.ts";

/** Every suite, in the order of the report. */
export const suites: readonly Suite[] = [typesSuite, samplesSuite, callsSuite];
