// What the C library says of itself: see native/src/report.c.
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";

export interface NativeMember {
  /** Below the type: `person.first`. */
  readonly path: string;
  /** "whole" is a record or an array. */
  readonly kind: "signed" | "unsigned" | "bool" | "float" | "pointer" | "whole";
  readonly bitOffset: number;
  readonly bitSize: number;
}

export interface NativeSample {
  readonly type: string;
  readonly name: string;
  readonly size: number;
  readonly align: number;
  /** Those that this sample sets. */
  readonly members: readonly NativeMember[];
  readonly image: string;
}

export interface NativeReport {
  readonly compiler: string;
  readonly target: string;
  readonly samples: readonly NativeSample[];
}

let report: NativeReport | undefined;

/** Asks the library, once in a process. */
export function nativeReport({ api, library }: CaseContext): NativeReport {
  report ??= JSON.parse(
    api.dlopen(library, { native_report: { args: [], returns: c.string } }).symbols.native_report() ?? "",
  );
  return report as NativeReport;
}
