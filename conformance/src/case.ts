// What a case and a suite are. The runner lists cases, and a worker process of each lane runs them.
import type { Worker } from "node:worker_threads";
import type * as Adapter from "@offsetof/adapter-node";
import type * as AdapterWin32 from "@offsetof/adapter-node/win32";
import type { Target } from "@offsetof/layout-core";
import type { Lane } from "./lane.ts";
import type { CaseResult, Mismatch, Picture } from "./report/model.ts";

/** What `import * as api from "offsetof"` gives. */
export type Api = typeof Adapter;

/** What a running case is given. */
export interface CaseContext {
  readonly api: Api;
  /** What `offsetof/win32` gives. */
  readonly win32: typeof AdapterWin32;
  /** The name of the other FFI that stands behind `api`, on its lane. */
  readonly foreign: string | undefined;
  /** The path of the library built from native/src. */
  readonly library: string;
  /** The ABI that it was built for. Pass it to `dlopen`: under MinGW it is not the process's. */
  readonly target: Target;
  readonly runtime: "node" | "bun" | "deno";
  /** How many times slower than native code this lane is. Multiply your own waits by it. */
  readonly slowdown: number;
  /** An empty folder, which the runner removes. */
  folder(): string;
  /** Ends the case as not run. */
  notRun(reason: string): never;
  /** Names a comparison that was made, and fails the case for each mismatch without ending it. */
  compared(check: string, mismatches?: readonly Omit<Mismatch, "check">[]): void;
  /** Adds a line to the report, whatever the status. */
  note(text: string): void;
  /** Forces a full collection, then lets finalizers run. */
  collectGarbage(): Promise<void>;
  /** Runs this case's `thread` in a worker thread, which posts what that returns as a message. */
  startThread(): Worker;
}

/**
 * One named check. It passes if `run` returns, reports no mismatch, and leaves no allocation of the native
 * library's behind. Assert with `node:assert`.
 */
export interface Case {
  /** Unique in its suite. */
  readonly name: string;
  /** The C that it is about, for the report. */
  readonly declaration?: string | ((target: Target) => string);
  picture?(target: Target): Picture;
  /** The case hangs if it takes longer than this times the lane's slowdown. The default is 20 seconds. */
  readonly timeoutMs?: number;
  /**
   * Runs it in a fresh process of the runtime, which must then end by itself with this status. The case may call
   * `process.exit`. Allocations are not counted.
   */
  readonly ownProcess?: { readonly exitStatus: number };
  run(context: CaseContext): void | Promise<void>;
  thread?(context: CaseContext): unknown;
}

/** What a suite is given in the runner's process, once for each lane. */
export interface SuiteContext<Data> {
  readonly lane: Lane;
  /** `--seed` and `--count`, where they were given. */
  readonly seed: number | undefined;
  readonly count: number | undefined;
  /** Whether `--filter` and `--shard` select the case of this name. The runner drops the others. */
  wanted(name: string): boolean;
  /** Compiles C text to a shared library, once for each compiler, and gives its path as the lane spells it. */
  build(source: string, compiler?: Lane["compiler"]): Promise<string>;
  /** Runs `cases(data)` on the lane, outside the report: for shrinking. `untilFailure` leaves out all after the first. */
  run(data: Data, options?: { readonly untilFailure?: boolean }): Promise<CaseResult[]>;
  progress(text: string): void;
}

/** A list of cases. `Data` goes from the runner to the worker as JSON. */
export interface Suite<Data = unknown> {
  readonly name: string;
  /** Whether other FFIs' lanes run it too. Its cases then use only what `ForeignAdapter` has. */
  readonly portable?: boolean;
  /** Generates and builds what the cases need. */
  prepare?(context: SuiteContext<Data>): Promise<Data>;
  /** Called in both processes, so it calls no C and gives the same list each time. */
  cases(data: Data): readonly Case[];
  /** May rewrite the suite's results once all have run, as by shrinking a failure. */
  review?(results: readonly CaseResult[], data: Data, context: SuiteContext<Data>): Promise<readonly CaseResult[]>;
}
