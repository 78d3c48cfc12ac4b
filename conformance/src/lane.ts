// A lane: one runtime on one platform, with the compiler that builds its C.
import type { Compiler } from "@offsetof/toolchain/compilers";

export interface Lane {
  /** The column's heading. Reports merge by this name and the target. */
  readonly name: string;
  /** The runtime, after any launcher: `["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "/x/node"]`. */
  readonly command: readonly [string, ...string[]];
  /** Builds the C under test. Its target is the lane's. */
  readonly compiler: Compiler;
  /** Added to this process's environment. */
  readonly env?: Readonly<Record<string, string>>;
  /** An absolute path of this machine as the runtime must spell it, such as `Z:\tmp\a` under Wine. */
  pathFor?(path: string): string;
  /** The worker program, if not dist/conformance-worker.mjs: a copy of dist/ may stand beside a foreign koffi. */
  readonly worker?: string;
  /** How many times slower than native code it is. Time limits are multiplied by this. */
  readonly slowdown?: number;
  /** What the lane stands in for, and how, if it is not the real thing. Every report says so. */
  readonly simulated?: string;
  /** Tests another FFI instead of ours: "koffi", or the absolute path of an adapter's module. */
  readonly foreign?: string;
}

/** A lane that could not be set up. It shows as not run. */
export interface AbsentLane {
  readonly name: string;
  readonly target?: string;
  readonly notRun: string;
}
