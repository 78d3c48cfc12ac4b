// The runner: for each lane it builds the C, lists the cases, has workers run them, and collects a report.
import { compilerName } from "@offsetof/toolchain";
import type { Suite, SuiteContext } from "../case.ts";
import type { AbsentLane, Lane } from "../lane.ts";
import { type CaseResult, caseId, createReport, type LaneReport, type Report } from "../report/model.ts";
import { suites as allSuites } from "../suites/index.ts";
import { type Listed, runCases, type Session, StartError } from "./run-cases.ts";
import { type Selection, selects } from "./selection.ts";
import { inWorkspace, type Workspace } from "./workspace.ts";

export interface RunOptions extends Selection {
  /** For the suites that generate their cases. */
  readonly seed?: number | undefined;
  readonly count?: number | undefined;
  /** In place of all suites. The lanes' worker must serve them. */
  readonly suites?: readonly Suite[];
  progress?(text: string): void;
}

function listed(suite: Suite, data: unknown): Listed[] {
  const names = new Set<string>();
  return suite.cases(data).map((it) => {
    if (names.has(it.name)) throw new Error(`two cases are named ${JSON.stringify(it.name)}`);
    names.add(it.name);
    return { ...it, suite: suite.name };
  });
}

async function runSuite(
  suite: Suite,
  session: Session,
  workspace: Workspace,
  options: RunOptions,
): Promise<readonly CaseResult[]> {
  const { lane, progress } = session;
  const context: SuiteContext<unknown> = {
    lane,
    seed: options.seed,
    count: options.count,
    wanted: (name) => selects(options, caseId({ suite: suite.name, name })),
    async build(source, compiler = lane.compiler): Promise<string> {
      const library = workspace.build(compiler, source);
      return lane.pathFor?.(library) ?? library;
    },
    run: (data, how) => runCases(session, listed(suite, data), { [suite.name]: data }, how?.untilFailure),
    progress,
  };
  let results: CaseResult[] = [];
  try {
    const data = await suite.prepare?.(context);
    const cases = listed(suite, data).filter(({ name }) => context.wanted(name));
    results = await runCases(session, cases, { [suite.name]: data });
    return (await suite.review?.(results, data, context)) ?? results;
  } catch (error) {
    // A runtime that does not start, or another FFI that does not load, is a lane that could not be set up.
    const absent = error instanceof StartError && (session.runtime === undefined || (lane.foreign && !session.foreign));
    if (absent || workspace.signal.aborted) throw error;
    return [...results, { suite: suite.name, name: "(the suite)", status: "failed", reason: (error as Error).message }];
  }
}

async function runLane(lane: Lane, workspace: Workspace, options: RunOptions): Promise<LaneReport> {
  const { name, compiler, foreign, simulated } = lane;
  const { filter, seed, count, shard, suites = allSuites } = options;
  const progress = (text: string): void => options.progress?.(`${name}: ${text}`);
  const about = { name, target: compiler.target.name, compiler: compilerName(compiler), simulated };
  try {
    progress(`building the C library with ${about.compiler}`);
    const session: Session = {
      lane,
      scratch: workspace.folder,
      library: workspace.build(compiler),
      signal: workspace.signal,
      progress,
    };
    let results: CaseResult[] = [];
    for (const suite of suites.filter(({ portable }) => portable || foreign === undefined)) {
      results = results.concat(await runSuite(suite, session, workspace, options));
    }
    const given = Object.entries({ filter, seed, count }).filter(([, value]) => value !== undefined);
    return {
      ...about,
      runtime: session.runtime,
      foreign: session.foreign ?? foreign,
      options: Object.fromEntries(given.map(([option, value]) => [option, String(value)])),
      shards: shard && { count: shard.count, present: [shard.index] },
      results,
    };
  } catch (error) {
    workspace.signal.throwIfAborted();
    return { ...about, foreign, notRun: (error as Error).message, results: [] };
  }
}

/** Runs the lanes one after another. One whose C does not build, or whose runtime does not start, is not run. */
export function runLanes(lanes: readonly (Lane | AbsentLane)[], options: RunOptions = {}): Promise<Report> {
  return inWorkspace(async (workspace) => {
    const reports: LaneReport[] = [];
    for (const lane of lanes) {
      reports.push("notRun" in lane ? { ...lane, results: [] } : await runLane(lane, workspace, options));
    }
    return createReport("offsetof conformance", reports);
  });
}
