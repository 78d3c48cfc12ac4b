// The types of a C header, as `offsetof import` reads them.
import { type Clang, type ImportOptions, importHeader, skippedLine } from "@offsetof/bindgen";
import { printable } from "@offsetof/conformance/report/escape";
import { c, type Target, type Type } from "@offsetof/layout-core";
import { progress } from "../terminal.ts";
import type { TypesOn } from "./input.ts";

/** Reads a header once for each target. A target on which it does not compile refuses each type with that reason. */
export function headerTypes(clang: Clang, options: ImportOptions, targets: readonly Target[]): TypesOn {
  const read = new Map<Target, ReadonlyMap<string, Type>>();
  const failures = new Map<Target, unknown>();
  const skipped = new Set<string>();
  for (const target of targets) {
    try {
      const imported = importHeader(clang, { ...options, target, typesOnly: true }, progress);
      read.set(target, imported.chosenTypes);
      for (const it of imported.skipped) skipped.add(printable(`skipped ${skippedLine(it)}`));
    } catch (error) {
      failures.set(target, error);
    }
  }
  progress("");
  if (read.size === 0) throw failures.values().next().value;
  for (const line of skipped) console.error(line);

  const names = [...read.values()].flatMap((types) => [...types.keys()]);
  if (names.length === 0)
    throw new Error(
      options.only?.length
        ? `${options.only} is not a type that can be shown`
        : "the header declares no type itself: name one from a header that it includes",
    );
  for (const [target, error] of failures) {
    const refusal = c.perTarget((): Type => {
      throw new Error((error as Error).message.replace(/\n/g, " ").slice(0, 500));
    });
    read.set(target, new Map(names.map((name) => [name, refusal])));
  }
  return (target) => read.get(target) ?? new Map();
}
