// Checks the shape of a configuration, which may come from a file that no type checker has seen.
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import { show } from "@offsetof/layout-core/show";
import { chooserOf, isOneValue } from "@offsetof/layout-core/target-table";
import * as v from "valibot";
import { ruleOptions } from "./rules/index.ts";
import { list, table, text } from "./rules/rule.ts";

const named = v.strictObject(
  { name: text, version: v.optional(v.union([v.number(), text], "a number or a string")) },
  "{ name, version }",
);
/** A value, or an object with one for each target. */
const byTarget = (value: v.GenericSchema): v.GenericSchema =>
  v.lazy((given) => (isOneValue(given) ? value : table(value)));
const oneLibrary = v.union([text, named], "a path or { name, version }");
const library = v.union([oneLibrary, v.array(oneLibrary)], "a path, { name, version }, or an array of those");

const options = {
  ...{ include: list, pkgConfig: list, cflags: list, only: list, from: list, exclude: list },
  ...{ includeDirs: byTarget(list), defines: byTarget(list), sysroot: byTarget(text), library: byTarget(library) },
  ...{ output: text, target: text, targets: list, shim: text, header: list, win32: list, metadata: text },
  ...ruleOptions,
};

const config = v.strictObject(v.partial(v.object(options as v.ObjectEntries)).entries, "an object of options");

/** Where a union has no match, the alternative that got furthest says most. */
function problemOf(issue: v.BaseIssue<unknown>, above: readonly unknown[] = []): string {
  const path = [...above, ...(issue.path ?? []).map(({ key }) => key)];
  const inner = issue.issues?.find((it) => it.path);
  if (inner) return problemOf(inner, path);
  const placeOf = (keys: readonly unknown[]): string =>
    keys.map((key, index) => (index === 0 ? key : show(key))).join(" ") + (keys.length > 0 ? ": " : "");
  if (issue.path?.at(-1)?.origin !== "key")
    return `${placeOf(path)}expected ${issue.message}, got ${show(issue.input)}`;
  const [within, key] = [placeOf(path.slice(0, -1)), path.at(-1)];
  if (issue.expected !== "never") return `${within}${key} is missing`;
  return `${within}unknown option ${show(key)}: use ${within ? issue.message : Object.keys(config.entries).join(", ")}`;
}

/** Throws for an option that is unknown or of the wrong kind. `place` names the file. */
export function expectConfig(given: unknown, place: string): ImportConfig {
  const [issue] = v.safeParse(config, given, { abortEarly: true }).issues ?? [];
  if (issue) throw new TypeError(`${place}: ${problemOf(issue)}`);
  const { header = [], win32 = [] } = given as ImportConfig;
  if ([header, win32].flat().length === 0) throw new TypeError(`${place}: header is missing`);
  for (const option of ["library", "includeDirs", "defines", "sysroot"] as const) {
    const value = (given as ImportConfig)[option];
    if (!isOneValue(value)) chooserOf(value as Record<string, unknown>, `${place}: ${option}`);
  }
  const { target, targets } = given as ImportConfig;
  if (target !== undefined && targets !== undefined) throw new TypeError(`${place}: give target or targets, not both`);
  if (targets?.length === 0) throw new TypeError(`${place}: targets is empty`);
  return given as ImportConfig;
}
