// What only Windows' own DLLs can judge. Other lanes have none of these cases.
import type { Suite } from "../../case.ts";
import { automationCases } from "./automation.ts";
import { conventionCases } from "./conventions.ts";
import { messageLoopCases } from "./message-loop.ts";

export const windowsSuite: Suite<boolean> = {
  name: "windows",
  prepare: async ({ lane }) => lane.compiler.target.os === "windows",
  cases: (isWindows) => (isWindows ? [...conventionCases, ...automationCases, ...messageLoopCases] : []),
};
