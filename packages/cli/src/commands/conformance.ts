import { command } from "../command.ts";
import { reportFlags, reporting } from "../reporting.ts";
import { progress } from "../terminal.ts";

function wholeNumber(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) < 2 ** 32) return Number(text);
  throw new Error(`--${flag}: expected a whole number from 0 to ${2 ** 32 - 1}, got ${JSON.stringify(text)}`);
}

export const conformance = command({
  name: "conformance",
  summary: "Build the C library and check each runtime's adapter against it",
  operands: [],
  flags: {
    runtime: { value: "LIST", help: "node, bun or node,bun: each must then be present (default: those that are)" },
    filter: { value: "TEXT", help: "Only the cases whose name contains this" },
    shard: { value: "I/N", help: 'Only part I of N; "offsetof report" merges the parts' },
    seed: { value: "N", help: "The seed of the generated signatures" },
    count: { value: "N", help: "How many signatures to generate" },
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
    const { parseShard } = await import("@offsetof/conformance/run/selection");
    const { filter, runtime, adapter } = flags;
    const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
    const [seed, count] = [wholeNumber("seed", flags.seed), wholeNumber("count", flags.count)];
    const lanes = localLanes(runtime, adapter);

    let missed: string | undefined;
    const status = await reporting(flags, async () => {
      const report = await runLanes(lanes, { filter, shard, seed, count, progress });
      if (!shard && report.lanes.every((lane) => lane.results.length === 0)) {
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
