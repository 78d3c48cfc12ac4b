// `npm run soak`. It is for work on the library itself, so it is no part of the installed command.
import { localLanes } from "@offsetof/conformance/run/local-lanes";
import { runLanes } from "@offsetof/conformance/run/run-lanes";
import { soakSuite } from "@offsetof/conformance/soak/suite";
import { command } from "./command.ts";
import { invoke, runProgram } from "./invoke.ts";
import { reportFlags, reporting } from "./reporting.ts";
import { wholeNumber } from "./selection.ts";
import { progress } from "./terminal.ts";

const soak = command({
  name: "soak",
  summary: "Make mixed calls under forced garbage collection, and fail if C's heap or resident memory grows",
  operands: [],
  flags: {
    runtime: { value: "LIST", help: "node, bun or node,bun (default: both)" },
    count: { value: "N", help: "How many calls on each runtime (default: 1000000)" },
    ...reportFlags,
  },
  example: "npm run soak -- --runtime bun --count 5000000",
  run(_, flags) {
    const count = wholeNumber("count", flags.count);
    if (count === 0) throw new Error("--count: a soak of no calls shows nothing");
    const lanes = localLanes(flags.runtime ?? "node,bun");
    return reporting(flags, [], async () => ({
      ...(await runLanes(lanes, { suites: [soakSuite], count, progress })),
      title: "offsetof soak",
    }));
  },
});

await runProgram((args) => invoke(soak, args, "npm run soak --"));
