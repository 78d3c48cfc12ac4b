// The tables of signatures that a module exports.
import { show } from "@offsetof/layout-core/show";
import { isType } from "@offsetof/layout-core/types/define";
import type { Finding } from "./findings.ts";

export interface TableEntry {
  readonly key: string;
  readonly signature: unknown;
  /** The export that has it, unless that is `functions`. Such a table may be for another header. */
  readonly table?: string;
}

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value) && !isType(value);

function isSignature(value: unknown): boolean {
  if (!isTable(value)) return false;
  return isType(value.returns) || (Array.isArray(value.args) && value.args.every(isType));
}

/** The entries of `functions`, and of any other export that holds only signatures. */
export function entriesIn(module: object): TableEntry[] {
  const { functions = {} } = module as { functions?: unknown };
  if (!isTable(functions) && !isType(functions)) {
    throw new TypeError(`functions: expected a table of signatures as for dlopen, got ${show(functions)}`);
  }
  const others = Object.entries(module).filter(
    ([, it]) => it !== functions && isTable(it) && Object.values(it).every(isSignature),
  );
  return [
    ...Object.entries(isType(functions) ? {} : functions).map(([key, signature]) => ({ key, signature })),
    ...others.flatMap(([table, it]) => Object.entries(it).map(([key, signature]) => ({ key, signature, table }))),
  ];
}

/** A module that binds functions and exports no table must not look as if they had passed. */
export function unseenFunctions(module: object): Finding[] {
  const holdsFunctions = (value: unknown): boolean =>
    typeof value === "function" || (isTable(value) && Object.values(value).some((it) => typeof it === "function"));
  const [name] = Object.entries(module).find(([, value]) => holdsFunctions(value)) ?? [];
  const reason = "no function was checked: export the table that dlopen gets as `functions`";
  return name === undefined ? [] : [{ suite: "functions", name, status: "not-run", reason }];
}
