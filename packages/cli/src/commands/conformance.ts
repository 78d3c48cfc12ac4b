import { command } from "../command.ts";
import { reportFlags, reporting } from "../reporting.ts";
import { selectionFlags, selectionOf } from "../selection.ts";
import { progress } from "../terminal.ts";

export const conformance = command({
  name: "conformance",
  summary: "Build the C library and check each runtime's adapter against it",
  operands: [],
  flags: {
    runtime: {
      value: "LIST",
      help: "Any of node,bun,deno: each must then be present (default: node and bun, if present)",
    },
    ...selectionFlags,
    adapter: {
      value: "FILE",
      multiple: true,
      help: 'Also try another FFI: "koffi", or a module. It cannot fail the run',
    },
    ...reportFlags,
  },
  example: "offsetof conformance --runtime node,bun --html report.html",
  async run(_, flags) {
    const { localLanes } = await import("@offsetof/conformance/run/local-lanes");
    const { runLanes } = await import("@offsetof/conformance/run/run-lanes");
    const { filter, runtime, adapter } = flags;
    const selection = await selectionOf(flags);
    const lanes = localLanes(runtime, adapter);

    let missed: string | undefined;
    const status = await reporting(flags, adapter ?? [], async () => {
      const report = await runLanes(lanes, { ...selection, progress });
      if (!selection.shard && report.lanes.every((lane) => lane.results.length === 0)) {
        const reason = report.lanes.find((lane, at) => lane.notRun && !("notRun" in (lanes[at] ?? {})))?.notRun;
        throw new Error(reason ?? `--filter: no case's name contains ${JSON.stringify(filter)}`);
      }
      missed = report.lanes.find((lane) => lane.notRun && (runtime !== undefined || lane.foreign))?.name;
      return report;
    });
    if (missed !== undefined) throw new Error(`${missed} was asked for, and could not be run: the reason is above`);
    return status;
  },
});
