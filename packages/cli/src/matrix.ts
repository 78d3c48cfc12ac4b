// `npm run matrix`. It needs a checkout, so it is a program of its own and no part of the installed command.
import { join } from "node:path";
import { chooseLanes, laneNames, setUpLane } from "@offsetof/conformance/matrix/lanes";
import { packageRoot } from "@offsetof/conformance/native";
import { runLanes } from "@offsetof/conformance/run/run-lanes";
import { command } from "./command.ts";
import { invoke, runProgram } from "./invoke.ts";
import { reportFlags, reporting } from "./reporting.ts";
import { selectionFlags, selectionOf } from "./selection.ts";
import { progress } from "./terminal.ts";

const matrix = command({
  name: "matrix",
  summary: `Set up the lanes and run the conformance suite on each: ${laneNames.join(", ")}`,
  operands: [],
  flags: {
    lane: { value: "LIST", help: "Only these lanes: each must then run (default: all that can)" },
    ...selectionFlags,
    ...reportFlags,
  },
  example: "npm run matrix -- --lane node-arm64,bun-arm64 --count 1000 --html report.html",
  async run(_, flags) {
    const names = chooseLanes(flags.lane);
    const selection = await selectionOf(flags);
    const root = packageRoot();
    let missed: string[] = [];
    const status = await reporting(flags, [], async () => {
      const lanes = names.map((name) => setUpLane(name, { root, cache: join(root, ".cache", "matrix"), progress }));
      const report = await runLanes(lanes, { ...selection, progress });
      missed = report.lanes.filter(({ notRun }) => notRun !== undefined).map(({ name }) => name);
      return { ...report, title: "offsetof matrix" };
    });
    if (flags.lane === undefined || missed.length === 0) return status;
    throw new Error(`--lane: ${missed.join(", ")} could not be run: the reason is above`);
  },
});

await runProgram((args) => invoke(matrix, args, "npm run matrix --"));
