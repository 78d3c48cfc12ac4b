import { callsSuite } from "../calls/suite.ts";
import type { Suite } from "../case.ts";
import { librariesSuite } from "./libraries/suite.ts";
import { lifetimesSuite } from "./lifetimes/suite.ts";
import { objectsSuite } from "./objects/suite.ts";
import { pitfallsSuite } from "./pitfalls/suite.ts";
import { pointersSuite } from "./pointers/suite.ts";
import { practicesSuite } from "./practices/suite.ts";
import { safetySuite } from "./safety/suite.ts";
import { samplesSuite } from "./samples/suite.ts";
import { semanticsSuite } from "./semantics/suite.ts";
import { threadsSuite } from "./threads/suite.ts";
import { typesSuite } from "./types/suite.ts";
import { windowsSuite } from "./windows/suite.ts";

/** Every suite, in the order of the report. */
export const suites: readonly Suite[] = [
  typesSuite,
  samplesSuite,
  practicesSuite,
  pitfallsSuite,
  semanticsSuite,
  pointersSuite,
  objectsSuite,
  safetySuite,
  lifetimesSuite,
  librariesSuite,
  threadsSuite,
  windowsSuite,
  callsSuite,
];
