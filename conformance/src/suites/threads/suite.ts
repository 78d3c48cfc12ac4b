// Async calls, threads of C's own, worker threads and the end of the process.
import type { Suite } from "../../case.ts";
import { asyncCases } from "./async.ts";
import { contextCases } from "./contexts.ts";
import { endedWorkerCases } from "./ended-workers.ts";
import { endingCases } from "./endings.ts";
import { foreignThreadCases } from "./foreign.ts";
import { promiseCases } from "./promises.ts";
import { threadStateCases } from "./thread-state.ts";
import { workerCases } from "./workers.ts";

export const threadsSuite: Suite = {
  name: "threads",
  cases: () => [
    ...asyncCases,
    ...threadStateCases,
    ...foreignThreadCases,
    ...promiseCases,
    ...contextCases,
    ...workerCases,
    ...endedWorkerCases,
    ...endingCases,
  ],
};
